from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fxtail.filters.simulation import compiled_totals, simulate_filter
from fxtail.filters.spec import FilterSpec
from fxtail.models.catalogue import model_named
from fxtail.models.ensemble import forces
from fxtail.models.ensemble.breaks import CurrencyDraws, schedule
from fxtail.models.fragility import Currency, Fragility, PairFragility
from fxtail.models.horizons import seeded, shocks_for, simulate_horizon, simulate_horizons
from fxtail.models.long_run import LongRun
from fxtail.models.outlook import Workings
from tests.support.series import as_history, ecb_rates, garch_returns, history_of

P = np.array([0.05, 0.01])


@dataclass
class NormalAr:
    """An AR(1) with constant volatility 2, through the product's own path code."""

    phi: float
    quantile = staticmethod(stats.norm.ppf)

    def totals(self, shocks, days):
        params = {"mu": 0.0, "phi": self.phi, "omega": 4.0, "alpha": 0.0}
        draws = shocks.shuffled, shocks.starts, shocks.paths
        spec = FilterSpec("ar", "arch", "normal")
        return compiled_totals(spec, params, (0.0, 2.0), np.inf, draws, days)


def latest_outlook(history, name="ensemble"):
    return next(model_named(name).outlooks(history, np.array([len(history) - 1]), Workings()))


def signs(**given):
    """A currency that has never moved, but for what is given."""
    return Fragility(
        **vars(Fragility.of_anchor("USD")[0])
        | {"share": 1.0}
        | {name: np.float64(value) for name, value in given.items()}
    )


@pytest.mark.parametrize("phi", [0.0, 0.5])
def test_a_gaussian_autoregression_has_its_closed_form_within_the_stated_error(phi):
    spread = 2 * np.linalg.norm((1 - phi ** np.arange(1, 11)) / (1 - phi))
    risks = [simulate_horizon(NormalAr(phi), 10, P, 20_000, seeded(seed)) for seed in range(20)]
    var, es = np.array([(risk.var, risk.es) for risk in risks]).swapaxes(0, 1)
    np.testing.assert_allclose(var.mean(axis=(0, 1)), spread * stats.norm.isf(P), rtol=0.006)
    np.testing.assert_allclose(
        es.mean(axis=(0, 1)), spread * stats.norm.pdf(stats.norm.isf(P)) / P, rtol=0.008
    )
    assert np.mean([risk.var_error for risk in risks]) == pytest.approx(
        var.std(axis=0).mean(), rel=0.35
    )


def test_garch_paths_revert_to_the_long_run_variance_as_the_closed_form_says():
    z = np.random.default_rng(0).normal(size=(20, 200_000))
    params = {"omega": 0.1, "alpha": 0.1, "beta": 0.8}
    moves = simulate_filter(
        FilterSpec("zero", "garch", "normal"), params, (0.0, 3.0), z, np.inf, z[0]
    )
    assert moves.sum(axis=0).var() == pytest.approx(np.sum(1 + 8 * 0.9 ** np.arange(20)), rel=0.015)


@pytest.mark.parametrize(
    "name", ["garch-evt", "riskmetrics", "arma-garch-t-gpd", "ar-arch-t-gpd", "ar-egarch-t-gpd"]
)
def test_totals_are_the_sums_of_the_paths_that_the_plain_step_gives(name):
    outlook = latest_outlook(as_history(ecb_rates("USDTRY")[:"2018-08-13"]), name)
    shocks, days = shocks_for(outlook, 1000, seeded(name)), np.array([1, 10, 250])
    expected = outlook.paths(shocks.first_days(250)).cumsum(axis=0)[days - 1]
    np.testing.assert_allclose(outlook.totals(shocks, days), expected, rtol=1e-9, atol=1e-9)


def test_an_ensemble_path_has_the_volatility_that_those_moves_would_bring():
    moves, model, z = garch_returns(3000, seed=2), model_named("ensemble"), [4.0, -3.0, 0.1, 1.0]

    def outlook_after(extra):
        history = history_of([*moves, *extra])
        return next(model.outlooks(history, np.array([len(history) - 1]), Workings()))

    path = outlook_after([]).paths(np.array(z)[:, None])[:, 0]
    refitted = [outlook_after(path[:day]).sigma for day in range(len(z))]
    # A path holds the GARCH parameters, and knows no weekdays.
    np.testing.assert_allclose(path / z, refitted, rtol=0.08)
    assert refitted[2] > 1.5 * refitted[0]


@pytest.mark.parametrize(
    "name", ["ensemble", "garch-evt", "ar-egarch-t-gpd", "riskmetrics", "ar-figarch-t-gpd"]
)
def test_one_day_agrees_with_the_model_and_a_year_after_a_break_stays_bounded(name):
    history, model = as_history(ecb_rates("EURCHF")[:"2015-02-02"][-600:]), model_named(name)
    last = np.array([len(history) - 1])
    outlook = next(model.outlooks(history, last, Workings()))
    one_day = model.forecast(history, last[0], 1 - P, Workings())
    np.testing.assert_allclose(
        simulate_horizon(outlook, 1, P, 20_000, seeded(1)).var, one_day.var[0], rtol=0.01
    )
    year, again = (simulate_horizon(outlook, 250, P, 1000, seeded("EURCHF", 250)) for _ in range(2))
    assert year.es.max() < 1000
    np.testing.assert_array_equal(year.var, again.var)


def test_a_year_of_few_paths_keeps_its_variance():
    years = [simulate_horizon(NormalAr(0.0), 250, P, 1000, seeded(seed)).var for seed in range(20)]
    expected = 2 * np.sqrt(250) * stats.norm.isf(P)
    np.testing.assert_allclose(np.mean(years, axis=(0, 1)), expected, rtol=0.025)


@pytest.mark.parametrize("name", ["ensemble", "riskmetrics"])
def test_a_horizon_is_the_same_whichever_others_are_asked_for(name):
    outlook = latest_outlook(history_of(garch_returns(400, seed=1)), name)
    together = simulate_horizons(outlook, [10, 21, 63, 250], P, 5000, "seed")
    for days, risk in together.items():
        np.testing.assert_array_equal(
            simulate_horizons(outlook, [days], P, 5000, "seed")[days].es, risk.es
        )
    assert (np.diff([risk.var for risk in together.values()], axis=0) > 0).all()


def test_the_long_run_level_counts_a_slide_that_daily_moves_hide():
    noise = np.random.default_rng(0).normal(0, 0.3, 4000)
    walk, slide = (LongRun.of(history_of(moves))[-1] for moves in (noise, np.full(4000, 0.1)))
    assert walk.level == pytest.approx(0.3, rel=0.12)
    assert slide.level == pytest.approx(0.1 * np.sqrt(20 * np.pi / 2), rel=0.002)
    expected = pd.Series(np.append(0, noise)).ewm(halflife=375).mean().iloc[-1]
    assert walk.trend == pytest.approx(expected)


def test_once_the_recursion_is_forgotten_a_days_shock_has_the_long_run_level():
    outlook = latest_outlook(history_of(garch_returns(1500, seed=3)))
    shocks, weights = shocks_for(outlook, 50_000, seeded(1)), forces.shock_weights(250)
    early, late = outlook.daily_totals(shocks, np.array([50, 250]), *weights)
    daily = forces.FITTED.level_weight * outlook.long_run.level
    assert (late - early).std() == pytest.approx(daily * np.sqrt(200), rel=0.015)


def test_a_steady_crawl_is_carried_on_and_a_random_walks_trend_is_not():
    def year_of(moves):
        history = history_of(moves)
        base, currency = PairFragility(history).signs_on(history.dates[-1:])
        return forces.drift(LongRun.of(history)[-1], base, currency, np.array([250]))

    fitted, crawl = forces.FITTED, year_of(np.full(3000, 0.05))
    lost = 0.05 * 261 * 249 / 250  # a year has 261 weekdays
    assert crawl.mean == pytest.approx(fitted.slide_weight * lost, rel=0.01)
    assert crawl.of_currency == pytest.approx(fitted.slide_doubt * lost, rel=0.01)
    walks = [year_of(np.random.default_rng(seed).normal(0, 0.5, 3000)) for seed in range(10)]
    assert np.mean([abs(walk.mean) for walk in walks]) < 0.15 * 0.5 * np.sqrt(250)


def test_breaks_come_at_their_rate_on_every_day_and_by_the_gpd():
    law = forces.BreakLaw(np.float64(0.05), np.float64(25.0))
    day, size = schedule(law, 1_000_000, 251)
    assert set(np.bincount(day)[2:]) <= {199, 200, 201}
    gpd, shares = stats.genpareto(1 / 3, scale=25), [0.1, 0.5, 0.9]
    for chosen in (day > 0, day > 230):
        np.testing.assert_allclose(np.quantile(size[chosen], shares), gpd.ppf(shares), rtol=0.01)
    assert law.chance_beyond(10, 251) == pytest.approx(1 - np.exp(-0.05 * gpd.sf(10)))


def test_a_calm_currency_is_fragile_if_it_has_broken_or_slips():
    firm, broken, slipping, floating = (
        forces.break_laws(signs(**given))[0]
        for given in (
            {},
            {"worst_month": 20},
            {"quarter_fall": 2},
            {"swing": 1.5, "worst_month": 6},
        )
    )
    assert max(floating.rate, firm.rate) < min(broken.rate, slipping.rate) / 2
    assert floating.chance_beyond(22.3, 250) < firm.chance_beyond(22.3, 250)  # a fifth
    assert firm.scale > 1.5 * floating.scale


@pytest.mark.parametrize("month", [0, 5, 30])
def test_two_pegs_break_together_in_any_month_as_their_copula_says(month):
    pegs = [Currency(code, signs(worst_month=20), np.zeros(60)) for code in ("AAA", "BBB")]
    dollar, paths = Currency("USD", signs(share=0), np.zeros(60)), 400_000
    draws, days = CurrencyDraws(pegs, paths, 1), np.array([1, 22]) + 21 * month
    has_fallen = []
    for peg in pegs:
        draws.add_breaks(totals := np.zeros((2, paths)), days, dollar, peg)
        has_fallen.append(totals[1] > totals[0])
    rate, rho = forces.break_laws(pegs[0].signs)[0].rate, forces.TOGETHER
    assert has_fallen[0].mean() == pytest.approx(rate * 21 / 250, rel=0.02)
    edge = stats.norm.ppf(rate * 63 / 250)
    in_a_quarter = stats.multivariate_normal.cdf([edge, edge], cov=[[1, rho], [rho, 1]])
    assert np.all(has_fallen, axis=0).mean() == pytest.approx(in_a_quarter / 3, rel=0.2)


def test_a_days_signs_rest_on_no_later_quote():
    whole = as_history(ecb_rates("USDTRY"))
    for day in (30, 160, 545, 4000):
        cut = replace(whole, dates=whole.dates[: day + 1], rates=whole.rates[: day + 1])
        early, late = (PairFragility(h).currencies_on(whole.dates[day])[1] for h in (cut, whole))
        np.testing.assert_array_equal(early.moves, late.moves)
        assert early.signs.share == late.signs.share
        assert vars(early.signs) == vars(late.signs) or not late.signs.share


def test_the_dollar_peg_of_hong_kong_is_calm_in_most_years_and_not_in_all():
    outlook = latest_outlook(as_history(ecb_rates("USDHKD")[:"2024"]))
    usual, rare = simulate_horizon(outlook, 250, P, 20_000, seeded(1)).var[0]
    assert usual < 2  # its band is 1.3% wide
    assert rare > 10
