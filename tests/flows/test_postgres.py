"""Publishing to a real PostgreSQL server. The expected rows are DuckDB's own."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import duckdb
import httpx
import pandas as pd
import psycopg
import pytest

from benchmarks.postgres_server import PASSWORD
from schemas.columns import COLUMNS
from schemas.tables import PUBLISHED
from tests.support import showcase
from tests.support.command import EXECUTABLE, query, value
from tests.support.processes import started, wait_for
from tests.support.publishing import assert_server_has_the_views, on_server, restore
from warehouse.publishing import postgres as publishing

pytestmark = pytest.mark.usefixtures("in_showcase")
NEXT_RUN = ("run", "--as-of", showcase.NEXT_DAY)
LAST_RUN = "SELECT max(run_id) FROM fxtail.runs"


def revise_a_quote():
    rates = pd.read_csv("rates.csv", index_col=0)
    rates.loc["2021-02-16", "USDZAR"] *= 1.02
    rates.to_csv("rates.csv")


def test_every_view_arrives_with_its_types_keys_and_comments(fxtail, postgres):
    assert "Published run 2 to PostgreSQL's schema fxtail" in fxtail.ok("publish").err
    assert_server_has_the_views(postgres)
    described = on_server(
        postgres,
        "SELECT table_name, column_name, data_type, col_description(format('fxtail.%I', table_name)"
        "::regclass, ordinal_position) FROM information_schema.columns WHERE table_schema = 'fxtail'",
    )
    columns = {row[:2]: row[2:] for row in described}
    types = {
        "VARCHAR": "text",
        "DOUBLE": "double precision",
        "TIMESTAMP": "timestamp without time zone",
    }
    for view in PUBLISHED:
        comment = on_server(postgres, f"SELECT obj_description('fxtail.{view.name}'::regclass)")
        assert comment == [(view.meaning,)]
        for name in view.columns:
            kind, words = columns[view.name, name]
            assert kind == types.get(COLUMNS[name].sql_type, COLUMNS[name].sql_type.lower())
            assert words.startswith(COLUMNS[name].meaning)
    with pytest.raises(psycopg.errors.UniqueViolation):
        on_server(postgres, "INSERT INTO fxtail.forecasts SELECT * FROM fxtail.forecasts LIMIT 1")


@pytest.mark.parametrize("has_pgpq", [True, False], ids=["binary", "csv"])
def test_any_text_arrives(fxtail, postgres, monkeypatch, has_pgpq):
    if not has_pgpq:
        monkeypatch.setitem(sys.modules, "pgpq", None)
    texts = ["", "a\0b", 'x,"y"\r\n\\.\n', "\\N", "₺ 円"]
    Path("fxtail.duckdb").chmod(0o644)
    with duckdb.connect("fxtail.duckdb") as db:
        db.execute(
            "INSERT INTO quarantine_versions BY NAME "
            "SELECT 'odd' AS source, unnest(?) AS text, '' AS file, 2 AS run_id",
            [texts],
        )
    fxtail.ok("publish")
    copied = on_server(postgres, "SELECT text, reason FROM fxtail.quarantine WHERE source = 'odd'")
    assert sorted(copied) == sorted((text.replace("\0", "\ufffd"), None) for text in texts)
    fxtail.ok("forget", "--currency", "ZAR")
    assert on_server(postgres, "SELECT count(*) FROM fxtail.quotes") == [(299,)]


@pytest.mark.slow
def test_a_new_day_sends_its_own_rows_and_keeps_users_views_and_grants(fxtail, postgres, webhook):
    fxtail.ok("publish")
    on_server(
        postgres,
        "CREATE VIEW fxtail.mine AS SELECT max(as_of) AS day FROM fxtail.latest_risk;"
        "CREATE TABLE fxtail.notes AS SELECT 1 AS n; GRANT SELECT ON fxtail.forecasts TO PUBLIC",
    )
    logs = ("quotes", "forecasts", "outcomes", "fits", "alarms", "portfolio_series", "runs")
    old = {name: f"SELECT xmin::text, ctid FROM fxtail.{name} WHERE run_id < 3" for name in logs}
    before = {name: sorted(on_server(postgres, sql)) for name, sql in old.items()}
    assert "Published run 3" in fxtail.ok(*NEXT_RUN).out
    assert_server_has_the_views(postgres)
    assert {name: sorted(on_server(postgres, sql)) for name, sql in old.items()} == before
    assert on_server(postgres, "SELECT count(delivered_at) FROM fxtail.alerts") == [(1,)]
    assert "0 rows added, and 0 removed" in fxtail.ok("publish").err

    fxtail.ok("publish", "--afresh")
    assert_server_has_the_views(postgres)
    assert on_server(postgres, "SELECT day::text, n FROM fxtail.mine, fxtail.notes") == [
        (showcase.NEXT_DAY, 1)
    ]
    granted = "SELECT has_table_privilege('public', 'fxtail.forecasts', 'SELECT')"
    assert on_server(postgres, granted) == [(True,)]


@pytest.mark.slow
def test_revisions_new_definitions_forgetting_and_pruning_all_arrive(fxtail, postgres, monkeypatch):
    fxtail.ok("publish")
    revise_a_quote()
    fxtail.ok(*NEXT_RUN)
    assert_server_has_the_views(postgres)
    monkeypatch.setenv("FXTAIL_CONFIDENCES", "0.99")
    for command in (
        NEXT_RUN,
        ("portfolio", "positions.csv", "--home", "ZAR"),
        ("forget", "--portfolio", "positions"),
        ("forget", "--indicator", "cpi"),
        ("prune", "--older-than", "0"),
        ("forget", "--source", "rates"),
    ):
        fxtail.ok(*command)
        assert_server_has_the_views(postgres)


def test_rows_that_were_pruned_before_they_could_be_sent_still_go(fxtail, postgres, monkeypatch):
    fxtail.ok("publish")
    with monkeypatch.context() as away:
        away.delenv("FXTAIL_PUBLISH__POSTGRES")
        fxtail.ok("forget", "--currency", "ZAR")
        fxtail.ok("prune", "--older-than", "0")
    fxtail.ok("publish")
    assert_server_has_the_views(postgres)


def test_an_upgrade_adds_its_columns_and_views_beneath_a_users_view(fxtail, postgres, monkeypatch):
    older = [
        replace(view, values=view.values[:-1]) if view.name in ("alarms", "latest_risk") else view
        for view in PUBLISHED
        if view.name not in ("limits", "faults")
    ]
    with monkeypatch.context() as release:
        release.setattr(publishing, "PUBLISHED", older)
        fxtail.ok("publish")
    on_server(postgres, "CREATE VIEW mine AS SELECT * FROM fxtail.latest_risk")
    fxtail.ok("publish")
    assert_server_has_the_views(postgres)
    assert on_server(postgres, "SELECT count(*) FROM mine") == [(2,)]


def test_a_restored_warehouse_is_loaded_afresh_though_its_run_ids_match(fxtail, postgres):
    shutil.copyfile("fxtail.duckdb", "backup")
    fxtail.ok("forget", "--currency", "ZAR")
    restore("backup")
    assert "replaced or restored" in fxtail.ok("forget", "--portfolio", "positions").err
    assert_server_has_the_views(postgres)


@pytest.mark.slow
def test_a_second_warehouse_is_refused_until_it_takes_over(fxtail, postgres, monkeypatch):
    fxtail.ok("publish")
    shutil.copyfile("fxtail.duckdb", "copy.duckdb")
    refused = fxtail("forget", "--currency", "ZAR", "--warehouse", "copy.duckdb")
    assert (refused.code, "another warehouse" in refused.err) == (1, True)
    assert_server_has_the_views(postgres)
    with monkeypatch.context() as elsewhere:
        elsewhere.setenv("FXTAIL_PUBLISH__SCHEMA", "Trial-2")
        fxtail.ok("publish", "--warehouse", "copy.duckdb")
    assert_server_has_the_views(postgres, "Trial-2", "copy.duckdb")

    Path("fxtail.duckdb").rename("moved.duckdb")
    assert "0 rows added" in fxtail.ok("publish", "--warehouse", "moved.duckdb").err
    fxtail.ok("publish", "--take-over", "--warehouse", "copy.duckdb")
    assert_server_has_the_views(postgres, warehouse="copy.duckdb")
    assert fxtail("publish", "--warehouse", "moved.duckdb").code == 1


@pytest.mark.parametrize("is_published", [False, True])
def test_a_table_that_fxtail_did_not_create_is_never_touched(fxtail, postgres, is_published):
    if is_published:
        fxtail.ok("publish")
        on_server(postgres, "DROP TABLE fxtail.alarms")
    on_server(
        postgres, "CREATE SCHEMA IF NOT EXISTS fxtail; CREATE TABLE fxtail.alarms AS SELECT 7"
    )
    refused = fxtail("publish", "--take-over")
    assert (refused.code, "has alarms, which fxtail did not create" in refused.err) == (1, True)
    assert on_server(postgres, "DELETE FROM fxtail.alarms RETURNING *") == [(7,)]
    on_server(postgres, "DROP TABLE fxtail.alarms")
    fxtail.ok("publish")
    assert_server_has_the_views(postgres)


@pytest.mark.parametrize(
    "damage",
    [
        "DROP TABLE fxtail.fxtail_latest_risk CASCADE",
        "DROP TABLE fxtail.series CASCADE",
        "DROP TABLE fxtail.fxtail_publication",
        "ALTER TABLE fxtail.alarms DROP COLUMN reasons",
    ],
)
def test_what_someone_has_dropped_is_sent_again(fxtail, postgres, damage):
    fxtail.ok("publish")
    on_server(postgres, damage)
    fxtail.ok("publish")
    assert_server_has_the_views(postgres)


def test_staleness_goes_by_the_servers_clock(fxtail, postgres):
    fxtail.ok("publish")
    stale = (
        "SELECT (SELECT count(*) FROM fxtail.latest_risk WHERE is_stale), "
        "(SELECT count(*) FROM fxtail.faults WHERE fault = 'stale')"
    )
    with psycopg.connect(postgres, autocommit=True, options="-c timezone=Asia/Tokyo") as server:
        server.execute("UPDATE fxtail.fxtail_latest_risk SET is_stale = false")
        for minutes, count in ((5, 0), (-5, 2)):
            due = f"now() AT TIME ZONE 'UTC' + interval '{minutes} minutes'"
            server.execute(f"UPDATE fxtail.series SET overdue_at = {due}")
            assert server.execute(stale).fetchall() == [(count, count)]


@pytest.mark.slow
def test_readers_see_the_old_run_in_mid_copy_and_a_kill_there_loses_nothing(
    fxtail, postgres, monkeypatch, tmp_path
):
    fxtail.ok("publish")
    shutil.copyfile("fxtail.duckdb", "before.duckdb")
    with monkeypatch.context() as away:
        away.delenv("FXTAIL_PUBLISH__POSTGRES")
        fxtail.ok("forget", "--currency", "ZAR")
    waiting = "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'relation'"
    with psycopg.connect(postgres) as obstacle, psycopg.connect(postgres) as long_reader:
        long_reader.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        count = long_reader.execute("SELECT count(*) FROM fxtail.forecasts").fetchall()
        obstacle.execute("LOCK fxtail.runs IN SHARE MODE")  # the last table to be written
        with started(EXECUTABLE, "publish", "--afresh", log=tmp_path / "log"):
            wait_for(lambda: on_server(postgres, waiting))
            impatient = f"{postgres}?options=-c%20lock_timeout%3D1"
            assert_server_has_the_views(impatient, warehouse="before.duckdb")
        obstacle.rollback()
        assert_server_has_the_views(postgres, warehouse="before.duckdb")
        fxtail.ok("publish")
        assert long_reader.execute("SELECT count(*) FROM fxtail.forecasts").fetchall() == count
    assert_server_has_the_views(postgres)


@pytest.mark.slow
def test_with_the_server_down_the_day_is_stored_and_told_and_later_caught_up(
    fxtail, postgres, postgres_server, webhook, prefect_server
):
    fxtail.ok("publish")
    postgres_server.stop()
    try:
        result = fxtail(*NEXT_RUN)
    finally:
        postgres_server.start()
    assert (result.code, "Connection refused" in result.err) == (1, True)
    assert value("SELECT count(delivered_at) FROM alerts") == 1
    assert "Could not publish to PostgreSQL" in str(webhook.requests[-1].body)
    assert on_server(postgres, LAST_RUN) == [(2,)]
    fxtail.ok(*NEXT_RUN)
    assert_server_has_the_views(postgres)

    newest = {
        "logs": "TIMESTAMP_DESC",
        "flow_runs": "START_TIME_DESC",
        "task_runs": "END_TIME_DESC",
    }

    def in_prefect():
        found = (
            httpx.post(f"{prefect_server}/{k}/filter", json={"sort": s}) for k, s in newest.items()
        )
        text = json.dumps([reply.json() for reply in found])
        return text if "Connection refused" in text and "Published run 4 to" in text else None

    kept = [wait_for(in_prefect), result.out, result.err, query("FROM runs").to_csv()]
    assert PASSWORD not in str([*kept, webhook.requests])


@pytest.mark.parametrize("password", ["hun@ter2", "hun/ter2", "hun%ter2", "hun?ter2", "hun ter2"])
def test_a_mistyped_or_wrong_password_is_not_repeated(
    fxtail, postgres_server, monkeypatch, password
):
    # No part of a misread address may be looked up as a host.
    monkeypatch.setenv("PGHOSTADDR", "127.0.0.1")
    monkeypatch.setenv("FXTAIL_PUBLISH__POSTGRES", postgres_server.url(password=password))
    result = fxtail("publish")
    assert (result.code, len(result.err.splitlines())) == (1, 1)
    assert "hun" not in result.err
    assert "ter2" not in result.err


@pytest.mark.parametrize("place", ["PGPASSWORD", "PGPASSFILE"])
def test_a_plain_role_publishes_into_its_schema_with_libpqs_own_password(
    fxtail, postgres, postgres_server, monkeypatch, place
):
    database = postgres.rpartition("/")[2]
    on_server(postgres, f"CREATE ROLE {database} LOGIN PASSWORD 'own-pw'")
    monkeypatch.setenv("FXTAIL_PUBLISH__POSTGRES", postgres_server.url(database, database, ""))
    Path("pgpass").touch(0o600)
    Path("pgpass").write_text(f"*:*:*:{database}:own-pw", encoding="utf-8")
    monkeypatch.setenv(place, "own-pw" if place == "PGPASSWORD" else "pgpass")
    assert "Publish as the role that owns the schema" in fxtail("publish").err
    on_server(postgres, f"CREATE SCHEMA fxtail AUTHORIZATION {database}")
    fxtail.ok("publish")
    assert_server_has_the_views(postgres)


def test_without_psycopg_the_remedy_is_one_line(monkeypatch):
    monkeypatch.setenv("FXTAIL_PUBLISH__POSTGRES", "postgresql://127.0.0.1/risk")
    script = "import sys; sys.modules['psycopg'] = None; import flows.cli as c; c.main_and_exit()"
    result = subprocess.run(
        [sys.executable, "-c", script, "publish"], capture_output=True, text=True
    )
    (line,) = result.stderr.splitlines()
    assert (result.returncode, 'pip install "fxtail[postgres]"' in line) == (1, True)
