"""Tails against Coles (2001), McNeil (1997), the papers, scipy and closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import fxtail
from fxtail.tails.base import Losses
from fxtail.tails.gev import GevFit
from fxtail.tails.weighted import TailRecipe, roll_weighted_tails
from tests.support.series import h10_rates, moves_of

HEAVY = stats.t(4).rvs(4000, random_state=0)


def reference(data, name):
    return pd.read_csv(data / "reference" / f"{name}.csv").iloc[:, 1]


def test_danish_fire_losses(data):
    losses = reference(data, "danish_fire")
    fit = fxtail.fit_gpd(losses[losses > 10] - 10)
    assert (fit.shape, fit.scale) == pytest.approx((0.49699, 6.9755), rel=2e-5)
    tail = fxtail.fit_tail(losses, above=10)
    assert (tail.var(0.99), tail.es(0.99)) == pytest.approx((27.290, 58.240), abs=1e-3)
    intervals = tail.intervals(0.99)
    assert [*intervals["var"], *intervals["es"]] == pytest.approx(
        [23.28, 33.21, 41.08, 154.98], abs=5e-3
    )
    assert fxtail.hill_index(losses, 50) == pytest.approx(1.865, abs=6e-4)
    hill = fxtail.fit_tail(losses, "hill", threshold=50 / len(losses))
    assert 1 / hill.params["shape"] == pytest.approx(1.865, abs=6e-4)


def test_rainfall(data):
    rain = reference(data, "rain")
    fit = fxtail.fit_gpd(rain[rain > 30] - 30)
    assert (fit.scale, fit.shape) == pytest.approx((7.4403, 0.18450), rel=2e-5)
    assert fit.shape_interval() == pytest.approx((0.0136, 0.4154), abs=5e-5)


def test_port_pirie_in_metres_and_millimetres(data):
    for unit in (1000, 1):
        fit = fxtail.fit_gev(reference(data, "port_pirie") * unit)
        found = (fit.location / unit, fit.scale / unit, fit.shape, fit.quantile(0.99) / unit)
        assert found == pytest.approx((3.87475, 0.198044, -0.05011, 4.6884), rel=2e-5)
    assert fit.quantile_interval(0.99) == pytest.approx((4.49, 5.26), abs=5e-3)


@pytest.mark.parametrize("shape", [-0.4, 0.0, 0.3, 1.2])
def test_fits_are_at_least_as_likely_as_scipys(shape):
    excesses = stats.genpareto(shape).rvs(150, random_state=1)
    fit = fxtail.fit_gpd(excesses)
    theirs = stats.genpareto.nnlf(stats.genpareto.fit(excesses, floc=0), excesses)
    assert stats.genpareto.nnlf((fit.shape, 0, fit.scale), excesses) <= theirs + 1e-8
    maxima = stats.genextreme(-shape).rvs(150, random_state=1)
    gev = fxtail.fit_gev(maxima)
    theirs = stats.genextreme.nnlf(stats.genextreme.fit(maxima, -shape), maxima)
    assert stats.genextreme.nnlf((-gev.shape, gev.location, gev.scale), maxima) <= theirs + 1e-8


@pytest.mark.filterwarnings("ignore:40 excesses are zero")
def test_a_pegs_tied_excesses_give_a_tail_that_holds_them_all():
    ticks = np.repeat([0.0, 0.01, 0.02], [40, 30, 30])
    for excesses in (ticks[ticks > 0], ticks):
        fit = fxtail.fit_gpd(excesses)
        assert -0.5 <= fit.shape < 1
        assert stats.genpareto.sf(0.02, fit.shape, 0, fit.scale) > 0


def test_gev_quantiles_with_murenzis_parameters():
    fit = GevFit(0.3229868, 0.5746320, 0.1435392, np.empty(0))
    assert (fit.quantile(0.95), fit.quantile(0.99)) == pytest.approx((2.451309, 4.067588), abs=2e-6)
    assert fit.daily_quantile(0.999, 63, 0.5) == pytest.approx(fit.quantile(0.999**31.5))


@pytest.mark.parametrize("method", ["gpd", "gev", "hill", "historical"])
@pytest.mark.parametrize("threshold", [0.05, "auto"])
def test_each_method_finds_the_true_quantile_and_es_is_the_mean_beyond(method, threshold):
    tail = fxtail.fit_tail(
        HEAVY, method, threshold=threshold, extremal_index="auto" if threshold == "auto" else 1
    )
    assert tail.var(0.99) == pytest.approx(stats.t(4).ppf(0.99), rel=0.13)
    for confidence in (0.9, 0.99):
        beyond = integrate.quad(
            lambda x: tail.var(1 - np.exp(-x)) * np.exp(-x),
            -np.log1p(-confidence),
            25,
            epsrel=1e-3,
            limit=200,
        )
        worst = np.sort(HEAVY)[round(confidence * len(HEAVY)) :]
        mean = worst.mean() if method == "historical" else beyond[0] / (1 - confidence)
        assert tail.es(confidence) == pytest.approx(mean, rel=0.01)
    levels = [tail.var(confidence) for confidence in np.linspace(0.9, 0.999, 30)]
    assert levels == sorted(levels)


def test_historical_var_is_numpys_and_a_tail_without_a_mean_has_no_es():
    assert fxtail.fit_tail(HEAVY, "historical").var(0.975) == pytest.approx(
        np.quantile(HEAVY, 0.975, method="weibull")
    )
    assert np.isnan(fxtail.fit_tail(stats.pareto(0.6).rvs(3000, random_state=0)).es(0.99))


def test_the_extremal_index_of_doubled_days_is_one_half():
    doubled = np.repeat(stats.t(4).rvs(10_000, random_state=2), 2)
    auto, half = (
        fxtail.fit_tail(doubled, "gev", extremal_index=one).var(0.99) for one in ("auto", 0.5)
    )
    assert auto == pytest.approx(half, rel=0.04)


@pytest.mark.parametrize("method", ["profile", "bootstrap"])
def test_intervals_hold_the_true_var_about_as_often_as_stated(method):
    truth, law = stats.t(5).ppf(0.99), stats.t(5)
    intervals = [
        fxtail.fit_tail(law.rvs(400, random_state=seed)).intervals(0.99, method, 0.8)["var"]
        for seed in range(40)
    ]
    assert 0.6 <= np.mean([low < truth < high for low, high in intervals]) <= 0.95


def test_implied_index_closed_forms():
    assert fxtail.tail_index(alpha=0.1, beta=0.9) == pytest.approx(2)
    assert fxtail.tail_index(alpha=3**-0.5) == pytest.approx(4)
    assert np.isnan(fxtail.tail_index(alpha=4))  # past Nelson's bound of 3.56 it is not stationary


@pytest.mark.parametrize(
    ("against", "expected"),
    [(None, (3.97, 2.48, 4.63, 3.88)), ("DEXUSUK", (4.76, 2.72, 5.17, 4.38))],
)
def test_sia_and_chan_on_h10(data, against, expected):
    rates = h10_rates(data, "DEXUSAL") / (h10_rates(data, against) if against else 1)
    moves = moves_of(rates.dropna())["1984":"2012"]
    garch, gjr = (fxtail.fit_filter(moves, "zero", name, "normal") for name in ("garch", "gjr"))
    tail = fxtail.implied_tail(garch)
    indices = [fxtail.implied_tail(gjr, halve_gamma=halved).index for halved in (True, False)]
    assert (tail.index, tail.var(0.99), *indices) == pytest.approx(expected, abs=0.02)
    assert tail.log_moment < 0


def test_zia_static_gpd_on_h10(data):
    table = {"JP": (0.984, 1.756), "IN": (0.744, 1.318), "KO": (0.950, 2.094), "SI": (0.547, 0.923)}
    for country, published in (table | {"TA": (0.481, 0.774), "HK": (0.0475, 0.091)}).items():
        moves = moves_of(h10_rates(data, f"DEX{country}US"))["2005":"2018"]
        tail = fxtail.fit_tail(moves, threshold=0.05)  # the paper does not give its threshold
        assert (tail.var(0.95), tail.var(0.99)) == pytest.approx(published, rel=0.12)


def test_the_weighted_tail_is_the_posterior_mode_that_scipy_finds():
    by_age = 0.998 ** np.arange(1500)
    threshold, share, shape, scale = roll_weighted_tails(
        HEAVY, by_age, 3000, TailRecipe(0.1, 0.15, 0.2, 8.0)
    )[-1, 1]
    losses, weights = -HEAVY[::-1][:1500], by_age / by_age.sum()
    excesses, weights = (
        np.minimum(losses[losses > threshold] - threshold, 8),
        weights[losses > threshold],
    )
    assert 0.1 <= weights.sum() == pytest.approx(share, rel=1e-9)

    def cost(point):
        loglik = (
            weights
            @ stats.genpareto.logpdf(excesses, point[0], 0, point[1])
            * share
            / (weights @ weights)
        )
        return -loglik - stats.norm.logpdf(point[0], 0.15, 0.2)

    mode = optimize.minimize(cost, [0.2, 1], method="Nelder-Mead", tol=1e-8).x
    assert (shape, scale) == pytest.approx(mode, abs=1e-4)


def test_resampled_losses_are_drawn_evenly_and_come_with_their_order():
    losses = Losses(np.array([[3.0, 1.0, 4.0, 2.0, np.nan]]), np.array([4]))
    drawn = losses.resampled(2000, np.random.default_rng(0))
    np.testing.assert_array_equal(drawn.descending, np.sort(drawn.values)[:, ::-1])
    for column in drawn.values.T:
        assert stats.chisquare(np.bincount(column.astype(int))[1:]).pvalue > 0.01


@pytest.mark.parametrize("decimals", [12, 1, 0])
@pytest.mark.parametrize("scale", [1e-3, 1, 50])
def test_the_largest_losses_are_those_of_a_full_sort(decimals, scale):
    values = scale * np.random.default_rng(0).standard_t(4, (40, 1000)).round(decimals)
    values[:10, 250:], values[20] = np.nan, np.nan
    losses = Losses(values, np.repeat([250, 1000], [10, 30]))
    for count in (1, 101, 300):
        np.testing.assert_array_equal(losses.largest(count), -np.sort(-values)[:, :count])
