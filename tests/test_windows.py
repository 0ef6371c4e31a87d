"""Windows cannot be run here, so each call is made to fail as it does there."""

import fcntl
import os
import re
import subprocess
from pathlib import Path

import duckdb
import pytest

from tests.support.command import EXECUTABLE, query, value
from tests.support.series import rates_table
from warehouse import opening, swapping

ROOT = Path(__file__).parents[1]
RUN = ("run", "rates.csv", "--model", "riskmetrics")
DENIED = PermissionError(13, "Access is denied")


def is_read_only(path):
    return Path(path).exists() and not Path(path).stat().st_mode & 0o200


@pytest.fixture
def clients(monkeypatch):
    """Files behave as on Windows. Each entry has the warehouse open for one try at replacing it."""
    real, holders = {name: getattr(os, name) for name in ("fsync", "replace", "unlink")}, []

    def fsync(descriptor):
        if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            raise OSError(9, "Bad file descriptor")
        real["fsync"](descriptor)

    def replace(source, target):
        if is_read_only(target) or (
            Path(target).name == "fxtail.duckdb" and holders and holders.pop()
        ):
            raise DENIED
        real["replace"](source, target)

    def unlink(path, **keywords):
        if is_read_only(path):
            raise DENIED
        real["unlink"](path, **keywords)

    for name, call in (("fsync", fsync), ("replace", replace), ("unlink", unlink)):
        monkeypatch.setattr(os, name, call)
    monkeypatch.delattr(os, "chown")
    monkeypatch.setattr(swapping, "WAIT_SECONDS", 0.2)
    rates = rates_table(270)
    rates.iloc[-1, 0] *= 1.2
    rates.to_csv("rates.csv")
    return holders


@pytest.mark.slow
def test_a_read_only_warehouse_is_replaced_once_its_client_has_gone(fxtail, clients):
    fxtail.ok(*RUN, "--as-of", "2020-12-31")
    clients += [True] * 60  # more than one try of the stage waits out
    fxtail.ok(*RUN)
    assert (value("SELECT count(*) FROM runs"), is_read_only("fxtail.duckdb"), clients) == (
        2,
        True,
        [],
    )


@pytest.mark.slow
def test_a_finished_draft_is_kept_while_a_client_stays(fxtail, clients, webhook, tmp_path):
    fxtail.ok(*RUN, "--as-of", "2020-12-31")
    before, files = Path("fxtail.duckdb").read_bytes(), set(tmp_path.iterdir())
    clients += [True] * 10_000
    for _ in range(2):
        result = fxtail(*RUN)
        assert (result.code, "results are kept" in result.err) == (2, True)
    assert (Path("fxtail.duckdb").read_bytes() == before, is_read_only("fxtail.duckdb")) == (
        True,
        True,
    )
    clients.clear()
    fxtail.ok(*RUN)
    assert list(query("FROM runs ORDER BY run_id").series_computed) == [2, 2, 0, 0]
    titles = [one["title"].split(" fell")[0] for one in webhook.messages]
    assert titles == ["fxtail: the run failed"] * 2 + ["fxtail: critical: TRY"]
    assert set(tmp_path.iterdir()) == files


def test_duckdbs_lock_message_there_names_the_program(fxtail, monkeypatch):
    def refuse(*_):
        raise duckdb.IOException(
            'IO Error: Cannot open file "fxtail.duckdb": The process cannot access the file because '
            "it is being used by another process.\r\n\nFile is already open in \n"
            "C:\\Program Files\\DBeaver\\dbeaver.exe (PID 4312)"
        )

    duckdb.connect("fxtail.duckdb").close()
    monkeypatch.setattr(opening, "attached", refuse)
    assert "dbeaver.exe (PID 4312) has fxtail.duckdb open" in fxtail("status").refusal()


@pytest.mark.parametrize(
    ("variables", "form", "shown"),
    [
        ({"PYTHONIOENCODING": "cp1252"}, "table", b"?i?li"),
        ({"PYTHONIOENCODING": "cp1252"}, "json", rb"\u015ei\u015fli"),
        ({"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}, "csv", "Şişli".encode()),
    ],
)
@pytest.mark.slow
def test_output_survives_a_narrow_code_page(fxtail, variables, form, shown):
    rates_table(30).to_csv("rates.csv")
    fxtail.ok(*RUN)
    command = [EXECUTABLE, "sql", "SELECT chr(350) || 'i' || chr(351) || 'li'", "--format", form]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, check=True)
    assert shown in done.stdout


def test_the_product_uses_no_call_that_windows_lacks():
    """mypy finds missing functions, but not these arguments."""
    for package in ("flows", "tasks", "warehouse", "schemas", "fxtail"):
        for file in (ROOT / package).rglob("*.py"):
            assert not re.search("pass_fds|preexec_fn", file.read_text(encoding="utf-8")), file
