"""Publishing: all or nothing, one writer, and readers who are never disturbed."""

import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from fxtail.conventions import MAX_GAP_DAYS
from fxtail.errors import WarehouseError
from schemas.columns import COLUMNS
from schemas.tables import RELATIONS
from tests.support.command import query, value
from warehouse.drafts import drafting
from warehouse.statements import scripts_in

PATH = Path("fxtail.duckdb")


def publish_a_run(during=lambda: None, inputs="quotes"):
    with drafting(PATH, inputs, 0, print) as draft:
        if not draft.is_resumed:
            draft.begin_run("test", "{}")
        during()
        draft.finish_run([])
    return draft


@contextmanager
def analyst(read_only):
    """Another process with the warehouse open. Calling it runs SQL there."""
    script = f"""if True:
        import duckdb, sys
        db = duckdb.connect("{PATH}", read_only={read_only})
        for line in sys.stdin:
            print(db.execute(line).fetchall(), flush=True)
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:

        def ask(sql):
            print(sql, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        assert ask("SELECT 1") == "[(1,)]"
        yield ask


def assert_refused_and_unharmed(words):
    before = PATH.read_bytes()
    with pytest.raises(WarehouseError, match=words):
        publish_a_run()
    assert PATH.read_bytes() == before


def test_the_tables_are_as_declared_and_all_commented():
    publish_a_run()
    found = query("FROM duckdb_columns() WHERE database_name = 'tested' ORDER BY column_index")
    stored = {
        name: list(zip(rows.column_name, rows.data_type, rows.comment, strict=True))
        for name, rows in found.groupby("table_name")
    }
    assert stored == {
        one.name: [(name, COLUMNS[name].sql_type, COLUMNS[name].meaning) for name in one.columns]
        for one in RELATIONS
    }
    comments = query(
        "SELECT comment FROM duckdb_tables() UNION ALL "
        "SELECT comment FROM duckdb_views() WHERE NOT internal"
    )
    assert sorted(comments.comment) == sorted(one.meaning for one in RELATIONS)


@pytest.mark.parametrize(
    "change",
    [
        "DROP VIEW faults",
        "CREATE OR REPLACE VIEW faults AS SELECT 1;"
        "CREATE OR REPLACE MACRO fxtail_views_digest() AS 'of an earlier version'",
    ],
)
def test_a_missing_or_outdated_view_is_made_anew(change):
    with drafting(PATH, "", 0, print) as draft:
        draft.db.connection.execute(change)
    publish_a_run()
    assert "fault" in query("FROM faults").columns


def test_the_file_keeps_the_storage_format_of_duckdb_1_0():
    for _ in range(2):
        publish_a_run()
        # Bytes 12 to 20 of the header hold the storage version, which is 64 for 0.9 to 1.1.
        assert int.from_bytes(PATH.read_bytes()[12:20], "little") == 64


def test_an_attached_reader_neither_blocks_a_run_nor_sees_it():
    publish_a_run()
    with analyst(read_only=True) as ask:
        publish_a_run()
        assert ask("SELECT count(*) FROM runs") == "[(1,)]"
    assert value("SELECT count(*) FROM runs") == 2


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize(("inputs", "is_resumed"), [("quotes", True), ("other quotes", False)])
def test_an_interrupted_run_publishes_nothing_and_resumes_only_on_the_same_input(
    tmp_path, inputs, is_resumed
):
    publish_a_run()
    with pytest.raises(KeyboardInterrupt):
        publish_a_run(during=interrupt)
    assert value("SELECT count(*) FROM runs") == 1
    assert publish_a_run(inputs=inputs).is_resumed == is_resumed
    assert list(query("FROM runs").outcome) == ["done", "done"]
    assert {file.name for file in tmp_path.iterdir()} <= {PATH.name, ".fxtail.duckdb.lock"}


def test_ctrl_c_during_a_query_is_an_interrupt_and_no_failure():
    script = """if True:
        import os, pathlib, signal, threading
        from warehouse.drafts import drafting
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with drafting(pathlib.Path("fxtail.duckdb"), "", 0, print) as draft:
            draft.db.connection.execute("SET threads = 1")
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            draft.db.connection.execute("SELECT sum(sin(range)) FROM range(9999999999)").fetchall()
    """
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    assert said.splitlines()[-1] == "KeyboardInterrupt"


def test_what_a_draft_spills_lies_beside_it_and_is_cleared_away(tmp_path):
    path = tmp_path / "elsewhere" / PATH
    with drafting(path, "", 0, print) as draft:
        draft.db.connection.execute("SET memory_limit = '40MB'")
        draft.db.connection.execute("CREATE TEMP TABLE big AS SELECT random() FROM range(9999999)")
        assert [one.name[-4:] for one in path.parent.iterdir() if one.is_dir()] == [".tmp"]
    assert {one.name for one in tmp_path.rglob("*")} <= {"elsewhere", PATH.name, f".{PATH}.lock"}


def test_the_views_take_a_gap_to_be_what_the_library_does():
    views = "".join(scripts_in("views").values())
    assert re.findall(r"last_quote > (\d+)|as_of \+ (\d+)", views) == [
        (str(MAX_GAP_DAYS), ""),
        ("", str(MAX_GAP_DAYS)),
    ]


def test_a_second_writer_is_told_who_holds_the_lock():
    publish_a_run()
    publish_a_run(during=lambda: assert_refused_and_unharmed(r"being written by process \d+"))
    assert value("SELECT count(*) FROM runs") == 2


def test_a_writer_left_open_and_then_its_stray_wal_are_named():
    publish_a_run()
    PATH.chmod(0o644)
    with analyst(read_only=False) as ask:
        ask("CREATE TABLE mine AS SELECT 1")
        assert_refused_and_unharmed(r"\(PID \d+\) has .* open for writing")
        shutil.copy("fxtail.duckdb.wal", "kept")
    Path("kept").rename("fxtail.duckdb.wal")
    assert_refused_and_unharmed(r"fxtail\.duckdb\.wal holds changes")
    Path("fxtail.duckdb.wal").unlink()
    publish_a_run()
    assert value("SELECT count(*) FROM mine") == 1


def test_a_newer_format_and_a_foreign_file_are_left_alone():
    publish_a_run()
    PATH.chmod(0o644)
    with duckdb.connect(PATH) as db:
        db.execute("INSERT INTO fxtail_migrations VALUES (999, '2030-01-01')")
    assert_refused_and_unharmed("newer fxtail")
    with duckdb.connect(PATH) as db:
        db.execute("DROP TABLE fxtail_migrations")
    assert_refused_and_unharmed("not an fxtail warehouse")
    PATH.write_text("date,rate", encoding="utf-8")
    assert_refused_and_unharmed("not an fxtail warehouse")


@pytest.mark.parametrize(
    ("trouble", "words"),
    [
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))", "File too large"),
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (path.stat().st_size,) * 2)", "File too large"),
        ("os.chmod(path.parent, 0o555); os.geteuid() or os.setuid(65534)", "Permission denied"),
    ],
)
def test_no_room_or_no_permission_is_one_line_and_harms_nothing(trouble, words):
    publish_a_run()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copy(PATH, folder))
        script = f"""if True:
            import os, pathlib, resource, sys
            from warehouse.drafts import drafting, WarehouseError
            path = pathlib.Path("{path}")
            {trouble}
            try:
                with drafting(path, "", 0, print) as draft:
                    draft.db.connection.execute("CREATE TABLE more AS SELECT random() FROM range(999999)")
            except WarehouseError as error:
                sys.exit(str(error))
        """
        said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
        assert (said.count("\n"), words in said, "warehouse is unchanged" in said) == (
            1,
            True,
            True,
        ), said
        assert path.read_bytes() == PATH.read_bytes()
        assert not list(path.parent.glob("*draft*"))
