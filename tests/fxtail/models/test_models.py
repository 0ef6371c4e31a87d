import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fxtail
from fxtail.models.catalogue import model_named
from fxtail.models.horizons import seeded, simulate_horizon
from fxtail.models.outlook import Workings
from fxtail.quotes.regimes import regimes
from fxtail.quotes.trailing import trailing_max
from tests.support.series import as_history, ecb_rates, garch_returns, h10_rates, history_of

LEVELS = np.array([0.9, 0.975, 0.99, 0.999])
MODELS = [
    *(
        "ensemble",
        "garch-evt",
        "riskmetrics",
        "auto-evt",
        "arma-egarch-ged-gev",
        "ar-aparch-skewt-hill",
    ),
    *("zero-garch-normal-implied", "constant-arch-t-historical", "ar-gjr-skewt-parametric"),
    *("raw-gpd", "raw-gev", "raw-parametric"),
]


def forecast(name, history, start=None):
    return model_named(name).forecast(history, start or history.first_forecast, LEVELS, Workings())


def outlook(name, history):
    return next(model_named(name).outlooks(history, np.array([len(history) - 1]), Workings()))


@pytest.mark.parametrize("name", MODELS)
def test_a_forecast_is_the_same_from_any_start_and_blind_to_later_moves(name):
    moves = garch_returns(400, seed=4)
    history = history_of(moves)
    whole, later = forecast(name, history), forecast(name, history, 371)
    np.testing.assert_array_equal(later.var, whole.var[371 - 250 :])
    np.testing.assert_array_equal(later.pit, whole.pit[371 - 250 :])
    shocked = forecast(name, history_of([*moves[:340], 30, -5]))
    np.testing.assert_array_equal(shocked.es[: 341 - 250], whole.es[: 341 - 250])

    following = history.moves[251:, None]
    assert ((whole.pit[:-1, None] > LEVELS[:3]) == (following > whole.var[:-1, 0, :3])).all()
    assert ((whole.pit[:-1, None] < 1 - LEVELS[:3]) == (-following > whole.var[:-1, 1, :3])).all()
    today = outlook(name, history)
    np.testing.assert_allclose(today.mean + today.sigma * today.quantile(LEVELS), whole.var[-1, 0])


def odd_moves(seed):
    rng, days = np.random.default_rng(seed), 330
    jumps = np.where(rng.random(days) < 0.006, rng.normal(0, 80, days), 0)
    return [
        np.zeros(days),
        np.where(np.arange(days) == rng.integers(240, 300), 69.0, 0.0),
        np.diff(rng.integers(2, size=days + 1)) * 0.01,
        np.full(days, 0.05),
        rng.normal(0, 1e-8, days),
        rng.standard_cauchy(days).clip(-300, 300),
        np.where(rng.random(days) < 0.9, 0, rng.normal(size=days)) + jumps,
        np.where(np.arange(days) < 260, 0, rng.normal(0, 3, days)),
    ][seed % 8]


@pytest.mark.parametrize("seed", range(16))
def test_odd_series_give_finite_numbers_or_a_reason(seed):
    history = history_of(odd_moves(seed))
    for name in MODELS[:3] + MODELS[3 + seed // 8 :: 2]:
        made = forecast(name, history)
        assert np.isfinite(made.var).all(), name
        assert (
            (made.var >= 0).all()
            & (np.diff(made.var) >= -1e-12).all()
            & ~(made.es < made.var).any()
        ), name
        assert all(
            made.reason[np.isnan(made.es).any(axis=(1, 2)) | (made.var[..., 2] == 0).any(axis=1)]
        ), name
        assert ((made.pit[:-1] >= 0) & (made.pit[:-1] <= 1)).all(), name
        risk = simulate_horizon(outlook(name, history), 10, 1 - LEVELS, 1000, seeded(seed))
        assert np.isfinite([risk.var, risk.es, risk.var_error]).all(), name


def test_a_constant_series_is_never_called_safe():
    for name in ("ensemble", "garch-evt"):
        made = forecast(name, history_of(np.zeros(260)))
        assert set(made.status) == {"no_movement"}
        assert "does not mean safety" in made.reason[-1]


def test_the_day_after_the_lira_floated_falls_back_and_says_why():
    rows = fxtail.roll_model(ecb_rates("USDTRY")[:"2001-02-22"], "garch-evt", [0.99]).set_index(
        "as_of"
    )
    assert rows.loc["2001-02-21"].var_log_pct.max() < 4  # nothing foretold it
    after = rows.loc["2001-02-22"]
    assert (after.var_log_pct > 10).all()
    assert set(after.status + after.served_by) == {"fallbackzero-ewma-normal-historical"}
    assert after.reason.iloc[0] == "ar-gjr-t-gpd: 99% VaR was not above zero"


@pytest.mark.parametrize(
    ("series", "until"),
    [
        ("DEXCHUS", "1989"),
        ("DEXKOUS", "1988"),
        ("DEXSLUS", "1980"),
        ("DEXINUS", "1996"),
        ("DEXUSAL", "1977"),
    ],
)
def test_unchanged_days_do_not_make_var_explode(data, series, until):
    history = as_history(h10_rates(data, series)[:until][-1500:])
    largest = np.fmax.accumulate(np.abs(history.moves))[history.first_forecast :]
    recent = trailing_max(np.abs(np.nan_to_num(history.moves)), 20)[history.first_forecast :]
    for name in ("garch-evt", "ensemble"):
        var = forecast(name, history).var[..., 2].max(axis=1)
        assert (var <= 4 * largest).all()
        assert (recent[var > 100] > 50).all()


def test_the_ensemble_is_calibrated_and_beats_riskmetrics_on_a_known_law():
    history = history_of(garch_returns(6000, seed=5, nu=4.5))
    made, loss = forecast("ensemble", history), history.moves[251:]
    tested = fxtail.backtest(loss, made.var[:-1, 0, 2], 0.99, made.es[:-1, 0, 2])
    naive = fxtail.backtest(loss, forecast("riskmetrics", history).var[:-1, 0, 2], 0.99)
    assert (
        min(tested["conditional_coverage_p"], tested["acerbi_szekely_p"]) > 0.05 > naive["kupiec_p"]
    )
    assert tested["pinball_loss"] < naive["pinball_loss"]
    assert stats.kstest(made.pit[:-1], "uniform").pvalue > 0.05
    for interval in (
        outlook("ensemble", history).intervals(0, np.array([0.01]), 0.95, seeded(1)).values()
    ):
        low, high = interval.var[:, 0] * made.details["next_sigma_log_pct"][-1]
        assert (
            0.75 * made.var[-1, 0, 2] < low < made.var[-1, 0, 2] < high < 1.35 * made.var[-1, 0, 2]
        )


def test_auto_evt_uses_the_best_of_each_quarters_ranking():
    history = history_of(garch_returns(400, seed=4))
    made = forecast("auto-evt", history)
    best = made.rankings[made.rankings["rank"] == 1].set_index("as_of")["filter"]
    assert [f"{day:%F}" for day in best.index] == [
        "2015-12-17",
        "2016-01-01",
        "2016-04-01",
        "2016-07-01",
    ]
    assert list(made.served_by) == list(best.reindex(history.dates[250:], method="ffill") + "-gpd")


@pytest.mark.parametrize(
    ("pair", "day", "regime"),
    [
        ("EURDKK", "2020", "pegged"),
        ("USDHKD", "2020", "pegged"),
        ("USDCNY", "2007", "managed"),
        ("USDCAD", "2025", "floating"),
        ("EURCHF", "2015-01-14", "pegged"),
        ("EURCHF", "2015-01-15", "floating"),
    ],
)
def test_regimes(pair, day, regime):
    assert regimes(as_history(ecb_rates(pair)[:day]))[-1] == regime


def test_roll_model_refuses_returns_in_place_of_rates():
    with pytest.raises(fxtail.InputError, match="not returns"):
        fxtail.roll_model(pd.Series(garch_returns(300, 0), pd.bdate_range("2020", periods=300)))
