"""A warehouse that a release wrote opens, whole, in every later one."""

import lzma
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from schemas.tables import (
    BACKTEST_SUMS,
    COVERAGE,
    HEARD,
    INPUT_PROFILES,
    LEFT_OUT,
    ROUTINES,
    SERIES_INDEX,
    TOLD,
)
from tasks.forecast import compute as computing
from tasks.forecast.revisions import REVISIONS
from tests.support import showcase
from tests.support.command import assert_same_results, query, results, value
from tests.support.series import rates_table
from tests.warehouse.freeze import FORMATS, ROWS_BY_KIND, frozen_rows
from warehouse.statements import scripts_in

BOOKKEEPING = {
    BACKTEST_SUMS.name,
    COVERAGE.name,
    HEARD.name,
    INPUT_PROFILES.name,
    LEFT_OUT.former_name,
    ROUTINES.name,
    SERIES_INDEX.name,
    TOLD.name,
}


@pytest.mark.parametrize("version", range(1, len(scripts_in("migrations")) + 1))
@pytest.mark.slow
def test_a_frozen_warehouse_keeps_every_row_and_takes_a_new_day(fxtail, tmp_path, version):
    frozen = lzma.decompress((FORMATS / f"{version}.duckdb.xz").read_bytes())
    for name in ("fxtail.duckdb", "frozen.duckdb"):
        Path(name).write_bytes(frozen)
    showcase.write_inputs(tmp_path)
    assert showcase.LAST_DAY in fxtail.ok("status").out

    fxtail.ok("run", "--as-of", showcase.NEXT_DAY)

    assert value(f"SELECT count(*) FROM latest_risk WHERE as_of = '{showcase.NEXT_DAY}'") == 2
    tables = query("SELECT table_name FROM duckdb_tables()", "frozen.duckdb").table_name
    for table in set(tables) - BOOKKEEPING:
        old = query(f"FROM {table} LIMIT 0", "frozen.duckdb").columns.drop(
            "retired_run_id", errors="ignore"
        )
        columns = ", ".join(f'"{name}"' for name in old)
        lost = f"SELECT {columns} FROM old.{table} EXCEPT ALL SELECT {columns} FROM {table}"
        assert query(f"ATTACH 'frozen.duckdb' AS old (READ_ONLY); {lost}").empty, table


@pytest.fixture
def format_1(tmp_path):
    Path("fxtail.duckdb").write_bytes(lzma.decompress((FORMATS / "1.duckdb.xz").read_bytes()))
    showcase.write_inputs(tmp_path)


def test_an_old_format_is_read_as_todays_without_being_changed(fxtail, format_1):
    before = Path("fxtail.duckdb").read_bytes()
    fxtail.ok("export", "out", "--source", "rates")
    assert len(fxtail.ok("sql", "FROM told", "--base", "USD", "--format", "csv").frame()) == 4
    assert "critical: TRY fell" in fxtail.ok("alerts", "--from", showcase.CRASH_DAY).out
    assert Path("fxtail.duckdb").read_bytes() == before


@pytest.mark.slow
def test_an_upgrade_of_the_alarms_refits_no_forecast(fxtail, format_1):
    fxtail.ok("run", "--as-of", showcase.LAST_DAY)
    assert set(query("FROM alarms").run_id) == {3}
    touched = (
        "SELECT DISTINCT horizon_days FROM forecast_versions WHERE 3 IN (run_id, retired_run_id)"
    )
    assert 1 not in set(query(touched).horizon_days)


@pytest.mark.slow
def test_an_upgrade_retires_every_old_longer_horizon_and_no_interval(fxtail, format_1):
    kinds = ("forecast", "outcome", "portfolio_risk", "portfolio_contribution")
    longer = " UNION ALL ".join(
        f"SELECT '{kind}' AS kind, retired_run_id FROM {kind}_versions "
        "WHERE horizon_days > 1 AND run_id < 3"
        for kind in kinds
    )
    before, intervals = query(longer), query("FROM intervals ORDER BY ALL")
    fxtail.ok("run", "--as-of", showcase.LAST_DAY, "--currency", "TRY")
    after = query(longer)
    assert (set(after.kind), len(after)) == (set(kinds), len(before))
    assert set(after.retired_run_id.fillna(0)) == {3}
    pd.testing.assert_frame_equal(query("FROM intervals ORDER BY ALL"), intervals)
    latest = query(f"FROM forecasts WHERE as_of = '{showcase.LAST_DAY}' AND currency = 'TRY'")
    assert set(latest.horizon_days) == {1, 10, 21, 63, 250}


@pytest.mark.slow
def test_an_upgrade_refits_a_series_only_from_its_first_gap(fxtail):
    rates = rates_table()
    rates.iloc[300:320, 0] = None
    rates.to_csv("rates.csv")
    run = ("run", "rates.csv", "--model", "riskmetrics")
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(REVISIONS, "forecasts", 1)
        patch.setattr(computing, "mark_gaps", lambda *_: None)
        fxtail.ok(*run)
    fxtail.ok(*run, "--as-of", rates.index[280].date())
    fxtail.ok(*run)
    redone = query("SELECT currency, min(as_of) FROM fits WHERE run_id > 1 GROUP BY ALL")
    assert redone.to_numpy().tolist() == [["TRY", rates.index[320]]]
    fxtail.ok(*run, "--warehouse", "fresh.duckdb")
    assert_same_results(results(), results("fresh.duckdb"))


@pytest.mark.parametrize("was_told", [True, False])
@pytest.mark.slow
def test_a_channel_keeps_what_format_1_told_it(fxtail, format_1, webhook, was_told):
    with duckdb.connect("fxtail.duckdb") as db:
        db.execute("""
            UPDATE runs SET settings = '{"channel": {"desk": {"level": "watch"}}}';
            UPDATE told SET level = 'critical', as_of = '2021-02-10' WHERE currency = 'TRY';
        """)
        if was_told:
            db.execute("""
                INSERT INTO alerts VALUES ('id', 'desk', now(), 'critical', 'critical for TRY',
                    'CRITICAL USDTRY depreciation (rates), 2021-02-09: fell', 1, now(), NULL, 1)
            """)
    fxtail.ok("run", "--as-of", showcase.NEXT_DAY)
    told = query("FROM alert_events WHERE channel = 'desk' AND topic = 'depreciation'")
    assert ("rise" in set(told.event), "loss" in set(told.event)) == (not was_told, False)


@pytest.mark.slow
def test_stored_rows_change_only_with_their_revision(fxtail, tmp_path):
    """Else a warehouse would keep old rows beside new ones."""
    showcase.write_inputs(tmp_path)
    showcase.build(fxtail.ok)
    for kind, revision in REVISIONS.items():
        frozen = frozen_rows(kind, revision)
        assert frozen.exists(), "freeze the new revision: python -m tests.warehouse.freeze"
        pd.testing.assert_frame_equal(
            query(ROWS_BY_KIND[kind]),
            query(f"FROM '{frozen}'"),
            rtol=2e-3,  # processors round differently
            obj=f"{kind} (if this change is meant, raise its revision)",
        )


@pytest.mark.slow
def test_an_old_portfolio_keeps_its_outcomes(fxtail, format_1):
    before = query("FROM portfolio_outcomes ORDER BY ALL")
    unmigrated = fxtail.ok("sql", "FROM portfolio_outcomes ORDER BY ALL", "--format", "csv")
    assert list(unmigrated.frame().loss) == pytest.approx(list(before.loss))
    fxtail.ok("run", "--as-of", showcase.LAST_DAY, "--currency", "TRY")
    assert before.loss.all()
    pd.testing.assert_frame_equal(query("FROM portfolio_outcomes ORDER BY ALL"), before)
