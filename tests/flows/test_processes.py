"""The installed command in processes of its own: the schedule, signals, and a Dask cluster."""

import os
import signal
import socket
import sqlite3
import sys
from contextlib import ExitStack, closing
from datetime import timedelta
from pathlib import Path

import httpx
import pytest

from flows.daily import daily
from flows.runtime.server import _writable_home
from flows.schedule import deployment_name
from tests.support.command import EXECUTABLE, assert_same_results, results, value
from tests.support.processes import free_port, is_running, started, wait_for
from tests.support.publisher import Reply, ecb_csv
from tests.support.series import ecb_table, rates_table

pytestmark = pytest.mark.slow


def test_a_scheduled_run_fetches_a_crash_and_delivers_one_alert(
    no_server, publisher, webhook, tmp_path
):
    last = ecb_table().iloc[-1]
    day = last.name.date() + timedelta(days=1)
    publisher.queued.append(Reply(""))  # the rates are late at first
    publisher.answer = lambda _: Reply(
        ecb_csv([("USD", day, last["USD"]), ("CNY", day, last["CNY"] * 1.2)])
    )
    Path("fxtail.toml").write_text(
        """
        currencies = ["CNY"]
        models = ["riskmetrics"]
        schedule = {cron = "* * * * *", late_tries = 1, late_minutes = 0}
    """,
        encoding="utf-8",
    )
    for own in ("flows", "tasks"):
        Path(own).mkdir()
        Path(own, "__init__.py").write_text(
            "raise ImportError('this is the user\\'s own')", encoding="utf-8"
        )
    port, log = free_port(), tmp_path / "serve.log"

    def finished_runs():
        # Unfiltered, the first page could be filled by the earlier tests' runs.
        deployed = {"flow_runs": {"deployment_id": {"is_null_": False}}}
        runs = httpx.post(f"http://127.0.0.1:{port}/api/flow_runs/filter", json=deployed).json()
        return [run for run in runs if run["end_time"]]

    with started(EXECUTABLE, "serve", "--port", str(port), log=log) as serve:
        wait_for(lambda: "Next run:" in log.read_text() or serve.poll())
        assert f"http://127.0.0.1:{port}" in log.read_text()
        assert httpx.get(f"http://127.0.0.1:{port}/", follow_redirects=True).is_success
        wait_for(lambda: any(run["auto_scheduled"] for run in finished_runs()), 400)
        assert {run["state_type"] for run in finished_runs()} == {"COMPLETED"}, log.read_text()
        children = serve.children(recursive=True)
        serve.terminate()
        assert serve.wait(60) == 0
        wait_for(lambda: not any(map(is_running, children)), 15)
    assert [message["title"] for message in webhook.messages] == [
        "fxtail: critical: CNY fell 16.7%"
    ]
    assert value("SELECT level FROM latest_risk WHERE currency = 'CNY'") == "critical"
    assert "Traceback" not in log.read_text()


def test_a_home_that_cannot_be_written_gives_way_to_a_folder_that_is_removed(monkeypatch, tmp_path):
    Path("blocked").touch()  # a file, since permissions would not stop root
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path / "blocked" / ".prefect"))
    with ExitStack() as stack:
        home, _ = _writable_home(stack)
        (home / "prefect.db").touch()
        assert os.environ["PREFECT_HOME"] == str(home)
    assert not home.exists()


def test_our_server_leaves_the_users_database_alone_and_prunes_its_own(
    no_server, monkeypatch, tmp_path
):
    own, theirs = tmp_path / "user" / ".fxtail" / "prefect", tmp_path / "user" / ".prefect"
    theirs.mkdir(parents=True)
    own.parent.mkdir()
    Path(os.environ["PREFECT_HOME"]).rename(own)
    (theirs / "prefect.db").write_bytes(b"of another version")
    monkeypatch.delenv("PREFECT_HOME")
    monkeypatch.setenv("HOME", str(theirs.parent))
    monkeypatch.setenv(
        "PREFECT_API_DATABASE_CONNECTION_URL", f"sqlite+aiosqlite:///{theirs}/prefect.db"
    )
    rates_table(60).to_csv("rates.csv")
    for _ in range(2):
        with closing(sqlite3.connect(own / "prefect.db")) as db, db:
            db.execute("DELETE FROM flow_run WHERE end_time IS NULL")
            db.execute("UPDATE flow_run SET end_time = '2020-01-01 00:00:00.000000'")
        with started(EXECUTABLE, "run", "rates.csv", log=tmp_path / "run.log") as run:
            assert run.wait(200) == 0
    assert (theirs / "prefect.db").read_bytes() == b"of another version"
    with closing(sqlite3.connect(own / "prefect.db")) as db:
        assert db.execute("SELECT count(*) FROM flow_run").fetchall() == [(1,)]


def test_a_server_in_the_users_profile_is_used_and_ours_makes_no_database(
    prefect_server, monkeypatch, tmp_path
):
    (home := tmp_path / "theirs").mkdir()
    profile = f'active = "own"\n[profiles.own]\nPREFECT_API_URL = "{prefect_server}"'
    (home / "profiles.toml").write_text(profile, encoding="utf-8")
    monkeypatch.setenv("PREFECT_HOME", str(home))
    monkeypatch.delenv("PREFECT_API_URL")
    rates_table(60).to_csv("rates.csv")
    with started(EXECUTABLE, "run", "rates.csv", log=tmp_path / "run.log") as run:
        assert run.wait(200) == 0
    assert not list(home.glob("prefect.db*"))


def test_a_port_that_is_taken_is_named(no_server, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        with started(EXECUTABLE, "serve", "--port", port, log=tmp_path / "serve.log") as serve:
            assert serve.wait(120) == 2
    assert f"Cannot listen on port {port}" in (tmp_path / "serve.log").read_text()


def test_each_warehouse_has_a_deployment_of_its_own_with_a_name_that_prefect_takes():
    names = {deployment_name(Path(folder, "R&D.duckdb")) for folder in ("/one", "/other")}
    assert {daily.to_deployment(name).name for name in names} == names
    assert len(names) == 2


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_leaves_no_server_and_no_warehouse(no_server, tmp_path, how):
    rates_table(3000).to_csv("rates.csv")
    log, slow = tmp_path / "run.log", ("--model", "ar-figarch-t-gpd")
    restore = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.default_int_handler)}
    with started(EXECUTABLE, "run", "rates.csv", *slow, log=log, **restore) as run:
        wait_for(lambda: list(tmp_path.glob(".fxtail.duckdb.draft-*")))
        (server,), spent = run.children(), run.cpu_times().user
        wait_for(lambda: run.cpu_times().user > spent + 1.5)
        run.send_signal(how)
        code = run.wait(30)  # the fits would take minutes
        wait_for(lambda: not is_running(server), 15)
    assert not Path("fxtail.duckdb").exists()
    if how == signal.SIGINT:
        assert (code, log.read_text().splitlines()[1:]) == (130, ["Interrupted."])


def test_dask_gives_the_rows_of_threads_though_a_worker_is_killed(
    fxtail, prefect_server, tmp_path, monkeypatch
):
    from distributed import Client

    rates_table(600, ("TRY", "ZAR", "MXN", "BRL", "PLN", "CZK")).to_csv("rates.csv")
    fxtail.ok("run", "rates.csv", "--warehouse", "threads.duckdb")
    dask, address = [sys.executable, "-m", "dask"], f"tcp://127.0.0.1:{(port := free_port())}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [*dask, "worker", address, "--nthreads", "1", "--no-nanny", *local]
    monkeypatch.setenv("FXTAIL_DASK_SCHEDULER", address)
    with (
        started(*dask, "scheduler", "--port", str(port), *local, log=tmp_path / "scheduler.log"),
        started(*worker, "--name", "doomed", log=tmp_path / "doomed.log") as doomed,
        started(*worker, log=tmp_path / "worker.log"),
        Client(address, timeout=120, set_as_default=False) as client,
    ):
        client.wait_for_workers(2, timeout=120)
        (victim,) = [
            at
            for at, facts in client.scheduler_info()["workers"].items()
            if facts["name"] == "doomed"
        ]
        with started(EXECUTABLE, "run", "rates.csv", log=tmp_path / "run.log") as run:
            wait_for(lambda: client.processing()[victim] or run.poll() is not None)
            doomed.kill()
            assert run.wait(200) == 0, (tmp_path / "run.log").read_text()
    assert_same_results(results(), results("threads.duckdb"))


def test_dask_without_a_real_prefect_server_is_refused(no_server, monkeypatch, tmp_path):
    monkeypatch.setenv("FXTAIL_DASK_SCHEDULER", f"tcp://127.0.0.1:{free_port()}")
    with started(EXECUTABLE, "run", log=tmp_path / "run.log") as run:
        assert run.wait(120) == 2
    assert "needs a Prefect server" in (tmp_path / "run.log").read_text()


def test_a_run_and_its_server_call_nobody(no_server, monkeypatch, tmp_path):
    rates_table(260).to_csv("rates.csv")
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        for name in ("http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{proxy.getsockname()[1]}")
        for name in ("no_proxy", "NO_PROXY", "DO_NOT_TRACK", "PREFECT_SERVER_ANALYTICS_ENABLED"):
            monkeypatch.delenv(name, raising=False)
        with started(EXECUTABLE, "run", "rates.csv", log=tmp_path / "run.log") as run:
            assert run.wait(200) == 0
        proxy.setblocking(False)
        with pytest.raises(BlockingIOError):
            proxy.accept()


def test_a_killed_run_leaves_none_of_its_other_processes(tmp_path):
    script = (
        "import time; from flows.runtime.processes import _other_processes\n"
        "with _other_processes(1) as (compute,): print('done', compute([]), flush=True); time.sleep(600)"
    )
    log = tmp_path / "run.log"
    with started(sys.executable, "-c", script, log=log) as run:
        wait_for(lambda: "done []" in log.read_text())
        children = run.children(recursive=True)
        assert any("popen_loky" in " ".join(child.cmdline()) for child in children)
        run.kill()
        wait_for(lambda: not any(map(is_running, children)), 30)
