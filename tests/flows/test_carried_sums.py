"""A daily run adds its new days to the backtests' stored sums, and gives what a backfill gives."""

from pathlib import Path

import pandas as pd
import pytest

from fxtail.models.rolling import RollingModel
from tasks import plan
from tests.support.command import assert_same_results, query, results
from tests.support.series import ecb_rates

pytestmark = pytest.mark.slow
SETTINGS = """
sources = ["rates.csv"]
models = ["ensemble", "riskmetrics"]
[extras]
horizons = []
diagnostics = false
"""


@pytest.fixture
def rates():
    """In these years the krona has no quotes from December 2008 to 1 February 2018."""
    table = pd.DataFrame({pair: ecb_rates(pair) for pair in ("USDISK", "USDZAR")})[:"2018-02-06"]
    table.to_csv("rates.csv")
    Path("fxtail.toml").write_text(SETTINGS, encoding="utf-8")
    return table


@pytest.fixture
def first_days_read(monkeypatch):
    days, read = [], plan.stored_tracks
    monkeypatch.setattr(plan, "stored_tracks", lambda *given: days.append(given[3]) or read(*given))
    return days


def assert_same_as_a_backfill(fxtail):
    fxtail.ok("run", "--warehouse", "whole.duckdb")
    assert_same_results(results(), results("whole.duckdb"))
    backtests = "SELECT * EXCLUDE (run_id) FROM backtests ORDER BY ALL"
    assert query(backtests).loss_ratio.notna().any()
    pd.testing.assert_frame_equal(
        query(backtests), query(backtests, "whole.duckdb"), check_exact=True
    )


def test_a_new_day_reads_recent_forecasts_only_also_across_a_gap(fxtail, rates, first_days_read):
    for day in ("2018-01-31", "2018-02-01", "2018-02-06"):
        fxtail.ok("run", "--as-of", day)
    for first_day in first_days_read[1:]:  # the alarms look back 1,000 quotes
        assert 1000 < rates["USDISK"][str(first_day) :].count() < 1100
    assert len(first_days_read) == 3
    assert_same_as_a_backfill(fxtail)


def test_a_revised_quote_of_long_ago_is_in_the_backtests(fxtail, rates):
    fxtail.ok("run", "--as-of", "2018-02-05")
    rates.loc["2003-03-03", "USDZAR"] *= 1.05
    rates.to_csv("rates.csv")
    fxtail.ok("run")
    assert_same_as_a_backfill(fxtail)


def test_a_day_without_the_benchmark_leaves_no_hole_in_the_comparison(fxtail, rates, monkeypatch):
    fxtail.ok("run", "--as-of", "2018-02-02")
    with monkeypatch.context() as patch:
        patch.setattr(RollingModel, "forecast", lambda *_: 1 / 0)
        assert fxtail("run", "--as-of", "2018-02-05").code == 1
    fxtail.ok("run")
    assert_same_as_a_backfill(fxtail)
