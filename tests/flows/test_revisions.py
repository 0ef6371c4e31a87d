"""Whatever changes after a run, the warehouse ends as a fresh one would begin."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from schemas.tables import RELATIONS, Task
from tests.support import showcase
from tests.support.command import assert_same_results, query, results, value
from tests.support.series import rates_table

RUN = ("run", "rates.csv", "--model", "riskmetrics")


@pytest.fixture
def rates():
    table = rates_table(300)
    table.to_csv("rates.csv")
    return table


@pytest.mark.slow
def test_a_revision_reaches_a_ten_day_outcome_of_a_currency_that_was_not_fitted(fxtail, rates):
    fxtail.ok(*RUN, "--as-of", rates.index[-15].date())
    fxtail.ok(*RUN, "--currency", "TRY")
    rates.iloc[-5, 1] *= 1.1
    rates.to_csv("rates.csv")
    fxtail.ok(*RUN)
    losses = query(
        "SELECT DISTINCT loss_log_pct FROM outcomes "
        "WHERE currency = 'ZAR' AND horizon_days = 10 AND side = 'depreciation'"
    )
    expected = 100 * np.log(rates.iloc[-5, 1] / rates.iloc[-15, 1])
    assert list(losses.loss_log_pct) == [pytest.approx(expected)]


@pytest.mark.slow
def test_a_revision_reaches_series_of_a_base_that_is_no_longer_asked_for(fxtail, rates):
    fxtail.ok(*RUN, "--base", "ZAR", "--as-of", rates.index[-3].date())
    rates.iloc[-3, 0] *= 1.1
    rates.to_csv("rates.csv")
    fxtail.ok(*RUN)
    cross = query("FROM latest_risk WHERE base = 'ZAR' AND currency = 'TRY'").iloc[0]
    assert (cross.as_of, cross.level) == (rates.index[-3], "critical")
    assert cross.rate == pytest.approx(rates.iloc[-3, 0] / rates.iloc[-3, 1])


@pytest.mark.parametrize("first", [0, -1], ids=["every quote", "the latest quote"])
@pytest.mark.slow
def test_an_exclusion_can_take_a_whole_series_or_its_last_day(fxtail, rates, first):
    fxtail.ok(*RUN)
    days = f"date = {rates.index[first].date()}, until = {rates.index[-1].date()}"
    Path("fxtail.toml").write_text(f'exclude = [{{pair = "USDZAR", {days}}}]', encoding="utf-8")
    fxtail.ok(*RUN)
    fxtail.ok(*RUN, "--warehouse", "fresh.duckdb")
    assert_same_results(results(), results("fresh.duckdb"))
    for view in ("forecasts", "backtests", "diagnostics"):
        rows = f"SELECT * EXCLUDE (run_id) FROM {view} ORDER BY ALL"
        pd.testing.assert_frame_equal(query(rows), query(rows, "fresh.duckdb"))


def test_backtest_and_report_do_not_take_stored_rows_for_a_redefined_models(fxtail, rates):
    section = 'mean = "zero"\nvolatility = "ewma"\ndist = "normal"\ntail = "gpd"\ndecay = '
    Path("fxtail.toml").write_text(f"[model.mine]\n{section}0.99", encoding="utf-8")
    fxtail.ok("run", "rates.csv", "--model", "mine")
    fxtail.ok("report")
    assert 'class="range"' in Path("fxtail-report.html").read_text(encoding="utf-8")

    Path("fxtail.toml").write_text(
        f"[model.mine]\n{section}0.6\n[model.twin]\n{section}0.6", encoding="utf-8"
    )
    mine, twin = (
        fxtail("backtest", "--model", name, "--format", "csv").frame() for name in ("mine", "twin")
    )
    assert list(mine.pinball_loss) == list(twin.pinball_loss)
    fxtail.ok("report")
    assert 'class="range"' not in Path("fxtail-report.html").read_text(encoding="utf-8")
    assert value("SELECT count(*) FROM runs") == 1


@pytest.mark.slow
def test_revisions_retire_portfolios_too_and_leave_no_key_twice(fxtail, tmp_path):
    showcase.write_inputs(tmp_path)
    showcase.build(fxtail.ok)
    rates = pd.read_csv("rates.csv", index_col=0)
    rates.loc[showcase.LAST_DAY, "USDTRY"] *= 1.1
    rates.to_csv("rates.csv")
    assert "retired 1 stored day " in fxtail.ok("run", "--as-of", showcase.NEXT_DAY).out
    for table in RELATIONS:
        if table.task == Task.PORTFOLIO:
            days = query(f"SELECT DISTINCT as_of FROM {table.name} WHERE retired_run_id IS NULL")
            assert pd.Timestamp(showcase.LAST_DAY) not in set(days.as_of), table.name
    assert value("SELECT count(DISTINCT as_of) FROM portfolio_risk") == 2

    rates.loc["2021-01-04", "USDZAR"] *= 1.1
    rates.to_csv("rates.csv")
    for day in (showcase.LAST_DAY, showcase.NEXT_DAY, showcase.NEXT_DAY):
        fxtail.ok("run", "--as-of", day)
    for one in RELATIONS:
        if one.key:
            key = ", ".join(f'"{name}"' for name in one.key)
            standing = "WHERE retired_run_id IS NULL" * one.is_versioned
            twice = f"SELECT {key} FROM {one.name} {standing} GROUP BY ALL HAVING count(*) > 1"
            assert query(twice).empty, one.name


@pytest.mark.slow
def test_a_revised_dollar_rate_redoes_the_horizons_of_a_cross_that_sees_it(fxtail, monkeypatch):
    monkeypatch.setenv("FXTAIL_EXTRA_PAIRS", "ZARTRY")
    monkeypatch.setenv("FXTAIL_EXTRAS__PATHS", "2000")
    rates = rates_table(320)
    run = ("run", "rates.csv", "--model", "ensemble")
    rates.to_csv("rates.csv")
    fxtail.ok(*run)
    rates.iloc[200:] *= 2  # exactly, so that the cross itself stays as it is
    rates.to_csv("rates.csv")
    fxtail.ok(*run, "--trust")
    fxtail.ok(*run, "--trust", "--warehouse", "fresh.duckdb")
    assert value("SELECT max(run_id) FROM quotes WHERE base = 'ZAR'") == 1
    for rows in ("forecasts WHERE horizon_days > 1", "alarms"):
        sql = f"SELECT * EXCLUDE (run_id) FROM {rows} ORDER BY ALL"
        pd.testing.assert_frame_equal(query(sql), query(sql, "fresh.duckdb"))
