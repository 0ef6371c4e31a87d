import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fxtail.backtests.periods import Periods
from fxtail.backtests.pooling import breach_rate_interval, pooled_record
from fxtail.backtests.tracks import Track
from fxtail.models.catalogue import model_named
from fxtail.models.outlook import Workings
from tests.support.series import as_history, ecb_rates


def test_independent_periods_have_the_exact_binomial_interval():
    is_breach = np.arange(5000) < 50
    exact = stats.binomtest(50, 5000).proportion_ci()
    assert breach_rate_interval(is_breach, np.arange(5000)) == pytest.approx(exact, rel=0.001)


def test_the_interval_holds_its_level_when_currencies_crash_together_and_the_binomial_does_not():
    rng, years, held = np.random.default_rng(0), np.repeat(np.arange(25), 4 * 30), []
    for _ in range(400):
        shared = np.sqrt(0.4) * np.repeat(rng.normal(size=100), 30)
        is_breach = shared + np.sqrt(0.6) * rng.normal(size=3000) > stats.norm.isf(0.05)
        exact = stats.binomtest(int(is_breach.sum()), 3000).proportion_ci()
        held.append([a <= 0.05 <= b for a, b in (breach_rate_interval(is_breach, years), exact)])
    own, binomial = np.mean(held, axis=0)
    assert (own > 0.92, binomial < 0.7) == (True, True)


def yearly(years, currencies, confidence, every):
    rows = pd.MultiIndex.from_product([range(years), range(currencies)], names=["year", "series"])
    periods = rows.to_frame(index=False).assign(
        last_date=lambda one: pd.to_datetime((1900 + one.year).astype(str)),
        loss=lambda one: 2.0 * ((one.year + one.series) % every == 0),
    )
    constant = dict.fromkeys(["var", "es", "pinball", "benchmark_pinball"], 1.0)
    return periods.assign(model="", method="", side="", confidence=confidence, **constant)


@pytest.mark.parametrize(
    ("years", "currencies", "confidence", "every", "verdict"),
    [
        (40, 20, 0.95, 20, "in line"),
        (40, 20, 0.95, 5, "too low"),
        (40, 100, 0.95, 100, "too high"),
        (40, 1, 0.95, 20, "too few periods"),
        (40, 100, 0.99, 100, "too few periods"),
        (40, 100, 0.99, 10, "too low"),
    ],
)
def test_the_verdict(years, currencies, confidence, every, verdict):
    (row,) = pooled_record(yearly(years, currencies, confidence, every), 250).itertuples()
    assert (row.verdict, row.violation_ratio) == (
        verdict,
        pytest.approx(1 / every / (1 - confidence)),
    )


@pytest.mark.slow
def test_a_quarters_var_of_managed_and_emerging_currencies_holds_and_beats_the_root_of_time():
    found = []
    for code in ("TRY", "BRL", "ZAR", "IDR", "INR", "CNY", "THB", "MYR", "KRW", "PHP"):
        history, workings = as_history(ecb_rates(f"USD{code}")[:"2025"]), Workings()
        first, track = history.first_forecast, Track.blank(len(history), (0.99,))
        made = model_named("riskmetrics").forecast(history, first, np.array([0.99]), workings)
        track.fill(first, made.var, made.es, made.pit)
        is_due, model = np.ones(len(history), bool), model_named("ensemble")
        periods = Periods.of(history, model, workings, (track, track), 63, is_due, code)
        found += [rows.assign(series=code, model="") for rows in periods.outcomes()]
    record = pooled_record(pd.concat(found), 63).query("side == 'depreciation'").set_index("method")
    assert record.violation_ratio["simulation"] < 1.5
    assert record.loss_ratio["simulation"] < 0.94
    assert record.verdict["square root of time"] == "too low"
