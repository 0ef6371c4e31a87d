"""`fxtail sql --run` gives what a backup of that run gives."""

import lzma
import shutil
from datetime import timedelta
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from schemas.tables import PUBLISHED
from tests.support import showcase
from tests.support.command import value
from tests.support.publisher import Reply
from tests.warehouse.freeze import FORMATS

pytestmark = pytest.mark.usefixtures("in_showcase")
COUNT = ("sql", "SELECT count(*) AS n FROM quotes", "--format", "csv")
EVERY_VIEW = " UNION ALL ".join(
    f"SELECT '{view.name}' AS name, count(*) AS n, sum(hash(x)) AS digest FROM {view.name} AS x"
    for view in PUBLISHED
)


def digests(fxtail, *flags):
    return sorted(fxtail.ok("sql", EVERY_VIEW, "--format", "csv", *flags).out.splitlines())


@pytest.mark.slow
def test_every_view_is_as_the_backup_of_that_run_has_it(fxtail, webhook):
    def back_up():
        shutil.copyfile("fxtail.duckdb", f"{value('SELECT max(run_id) FROM runs')}.duckdb")

    back_up()
    webhook.answer = lambda _: Reply("", 500)
    assert fxtail("run", "--as-of", showcase.NEXT_DAY, "--currency", "TRY").code == 1
    back_up()
    webhook.answer = lambda _: Reply("ok")
    rates = pd.read_csv("rates.csv", index_col=0)
    rates.iloc[[280, 20], 0] *= [1.03, -1]
    rates.to_csv("rates.csv")
    for command in (
        ("run", "--as-of", showcase.NEXT_DAY),
        ("run", "--as-of", showcase.NEXT_DAY, "--base", "ZAR"),
        ("forget", "--currency", "ZAR"),
        ("forget", "--source", "rates"),
    ):
        fxtail.ok(*command)
        back_up()
    for run in range(2, 8):
        assert digests(fxtail, "--run", run) == digests(fxtail, "--warehouse", f"{run}.duckdb"), run


def test_a_time_chooses_the_last_run_that_had_published(fxtail):
    second = value("SELECT finished_at FROM runs WHERE run_id = 2")
    in_tokyo = second.tz_localize("UTC").tz_convert("Asia/Tokyo")
    for time, count in (
        (second, 597),
        (in_tokyo, 597),
        (in_tokyo - timedelta(milliseconds=1), 595),
    ):
        assert fxtail(*COUNT, "--known-at", time.isoformat()).frame().n[0] == count
    assert fxtail(*COUNT, "--run", 1, "--source", "rates").frame().n[0] == 595
    assert "As of run 1" in fxtail(*COUNT, "--run", 1).err
    for flags, words in (
        (("--known-at", "2021-02-20"), "Nothing was known"),
        (("--known-at", "31/03/2026"), "is no time"),
        (("--run", 3), "from 1 to 2"),
        (("--run", 0), "from 1 to 2"),
        (("--run", 1, "--known-at", "2030-01-01"), "one of them"),
    ):
        assert words in fxtail(*COUNT, *flags).refusal()
    assert "its past is not kept" in fxtail("sql", "FROM coverage", "--run", 1).refusal()


def test_results_are_stale_by_the_clock_of_then(fxtail):
    Path("fxtail.duckdb").chmod(0o644)
    with duckdb.connect("fxtail.duckdb") as db:
        db.execute("UPDATE runs SET finished_at = TIMESTAMP '2021-02-21 18:00' + to_days(run_id)")
    stale = ("sql", "SELECT bool_or(is_stale) AS is_stale FROM latest_risk", "--format", "csv")
    cases = (("--run", 2), ("--known-at", "2021-02-24"), ("--known-at", "2021-03-24"), ())
    assert [fxtail(*stale, *f).frame().is_stale[0] for f in cases] == [False, False, True, True]


def test_a_pruned_past_is_refused_and_the_rest_still_answers(fxtail):
    fxtail.ok("forget", "--currency", "ZAR")
    whole = digests(fxtail, "--run", 3)
    fxtail.ok("prune", "--older-than", 0)
    second = value("SELECT finished_at FROM runs WHERE run_id = 2").isoformat()
    for flags in (("--run", 2), ("--known-at", second)):
        assert "The earliest that is whole is run 3" in fxtail(*COUNT, *flags).refusal()
    assert digests(fxtail, "--run", 3) == whole


def test_superseded_backtests_are_pruned_only_on_request_and_no_view_changes(fxtail):
    days = "SELECT count(DISTINCT as_of) FROM backtest_versions"
    assert "`--superseded` also drops" in fxtail.ok("prune", "--older-than", 0).out
    assert "0 rows were" in fxtail.ok("prune", "--superseded").out  # none is 90 days old
    assert value(days) == 2
    whole = digests(fxtail, "--run", 2)
    fxtail.ok("prune", "--older-than", 0, "--superseded")
    assert value(days) == value(days.replace("backtest", "diagnostic")) == 1
    assert "The earliest that is whole is run 2" in fxtail(*COUNT, "--run", 1).refusal()
    assert digests(fxtail, "--run", 2) == whole


def test_an_old_format_answers_and_its_unrecorded_pruning_counts(fxtail):
    Path("old.duckdb").write_bytes(lzma.decompress((FORMATS / "6.duckdb.xz").read_bytes()))
    assert fxtail(*COUNT, "--run", 1, "--warehouse", "old.duckdb").frame().n[0] == 595
    assert digests(fxtail, "--run", 2, "--warehouse", "old.duckdb") == digests(
        fxtail, "--warehouse", "old.duckdb"
    )
    with duckdb.connect("old.duckdb") as db:
        db.execute("""
            INSERT INTO runs BY NAME SELECT * REPLACE (
                3 AS run_id, 'prune 0 days' AS sources, 0 AS quotes_read, finished_at AS started_at,
                finished_at + INTERVAL 1 SECOND AS finished_at
            ) FROM runs WHERE run_id = 2
        """)
    assert "whole is run 2" in fxtail(*COUNT, "--run", 1, "--warehouse", "old.duckdb").refusal()
