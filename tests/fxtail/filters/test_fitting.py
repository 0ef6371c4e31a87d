"""Filters against published benchmarks, against arch, and against their own definitions."""

import itertools

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from arch import univariate as arch
from scipy import integrate

import fxtail
from fxtail.filters.innovations import INNOVATIONS
from fxtail.filters.likelihood import evaluate
from fxtail.filters.means import MEANS
from fxtail.filters.selection import criteria
from fxtail.filters.simulation import simulate_filter
from fxtail.filters.spec import FilterSpec
from fxtail.filters.uncertainty import Surface
from fxtail.filters.volatility import VOLATILITIES
from tests.support.series import ecb_rates, garch_returns, moves_of

RETURNS = garch_returns(1000, seed=1, gamma=0.04) + 0.02
SHAPES = {"normal": {}, "t": {"nu": 5.0}, "skewt": {"nu": 5.0, "skew": -0.3}, "ged": {"nu": 1.3}}
ARCH_DISTS = {
    "normal": arch.Normal,
    "t": arch.StudentsT,
    "skewt": arch.SkewStudent,
    "ged": arch.GeneralizedError,
}
VALUES = {"mu": 0.03, "phi": 0.2, "theta": -0.3, "omega": 0.03, "alpha": 0.08, "gamma": 0.05}
VALUES |= {"beta": 0.85, "delta": 1.4, "decay": 0.93, "tolerance": 0.01}


def reference(data, name):
    return pd.read_csv(data / "reference" / f"{name}.csv")["return_pct"]


def params_for(spec):
    return {name: (VALUES | SHAPES[spec.dist])[name] for name in spec.composition.shown}


def test_fiorentini_calzolari_panattoni_benchmark(data):
    fit = fxtail.fit_filter(reference(data, "dem_gbp"), "constant", "garch", "normal")
    published = {
        "hessian": [0.00846212, 0.00285271, 0.0265228, 0.0335527],
        "opg": [0.00843359, 0.00132298, 0.0139737, 0.0165604],
        "robust": [0.00918935, 0.00649319, 0.0535317, 0.0724614],
    }
    values = {"mu": -0.00619041, "omega": 0.0107613, "alpha": 0.153134, "beta": 0.805974}
    assert fit.params == pytest.approx(values, rel=1e-5)
    assert fit.loglik == pytest.approx(-1106.607881, abs=1e-6)
    assert list(fit.std_errors.values()) == pytest.approx(published["hessian"], rel=1e-5)
    for kind, errors in published.items():
        assert list(fit.standard_errors(kind).values()) == pytest.approx(errors, rel=1e-5)


def test_laurent_aparch_benchmark(data):
    fit = fxtail.fit_filter(reference(data, "nikkei"), "constant", "aparch", "normal")
    published = [0.04016, 0.04028, 0.15189, 0.46892, 0.84713, 1.33403]
    assert list(fit.params.values()) == pytest.approx(published, rel=1e-3)
    assert fit.loglik == pytest.approx(-6549.457516, abs=1e-5)


def test_egarch_benchmark(data):
    fit = fxtail.fit_filter(reference(data, "dem_gbp"), "constant", "egarch", "normal")
    published = [-0.011679, -0.126339, 0.333056, -0.038458, 0.912654]
    assert list(fit.params.values()) == pytest.approx(published, rel=0.02)


@pytest.mark.parametrize("volatility", [*VOLATILITIES, "truncated"])
@pytest.mark.parametrize("days", [999, 1000])  # the recursions take days in pairs
def test_scores_and_gradient_equal_numerical_derivatives(volatility, days):
    returns = RETURNS[:days]
    ewma = {"decay": "likelihood", "tolerance": 0.01 if volatility == "truncated" else None}
    for mean, dist in itertools.product(MEANS, INNOVATIONS):
        is_ewma = volatility in ("ewma", "truncated")
        spec = FilterSpec(mean, "ewma" if is_ewma else volatility, dist, **ewma if is_ewma else {})
        surface = Surface(spec.composition, returns)
        point, is_free = surface.point(params_for(spec)), spec.composition.region.is_free
        steps = 1e-6 * np.eye(len(point))[is_free]
        numerical = [(surface.loglik(point + h) - surface.loglik(point - h)) / 2e-6 for h in steps]
        gradient = np.empty_like(point)
        evaluate(spec.composition.workspace(days), returns / returns.std(), point, gradient)
        for found in (gradient, surface.scores(point).sum(axis=1)):
            np.testing.assert_allclose(found[is_free], numerical, 1e-5, 1e-4)


@pytest.mark.parametrize(("volatility", "dist"), list(itertools.product(VOLATILITIES, INNOVATIONS)))
def test_likelihood_equals_archs_at_fixed_parameters(volatility, dist):
    spec = FilterSpec("constant", volatility, dist, "likelihood" if volatility == "ewma" else None)
    params = params_for(spec)
    process = {
        "ewma": arch.EWMAVariance(None),
        "arch": arch.ARCH(1),
        "garch": arch.GARCH(1, 0, 1),
        "gjr": arch.GARCH(1, 1, 1),
        "egarch": arch.EGARCH(1, 1, 1),
        "aparch": arch.APARCH(1, 1, 1),
    }[volatility]
    shocks, shape = RETURNS - params["mu"], list(SHAPES[dist].values())
    own = np.array(list(params.values())[1 : 1 + process.num_params])
    start = np.log(np.mean(shocks**2)) if volatility == "egarch" else np.mean(shocks**2)
    if volatility == "aparch":  # arch has one start value for both of Laurent's
        news = np.mean((np.abs(shocks) - params["gamma"] * shocks) ** 1.4)
        start = ((0.08 * news + 0.85 * start**0.7) / (0.08 + 0.85)) ** (1 / 0.7)
    unbounded = np.tile([1e-12, 1e12], (len(shocks), 1))
    variance = process.compute_variance(own, shocks, np.empty(len(shocks)), start, unbounded)
    surface = Surface(spec.composition, RETURNS)
    expected = ARCH_DISTS[dist]().loglikelihood(shape, shocks, variance)
    assert surface.loglik(surface.point(params)) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("dist", INNOVATIONS)
def test_innovations_match_arch(dist):
    own, shape, theirs = (
        INNOVATIONS[dist],
        np.array(list(SHAPES[dist].values())),
        ARCH_DISTS[dist](),
    )
    levels = np.array([0.001, 0.2, 0.55, 0.99])
    x = own.quantile(levels, shape)
    np.testing.assert_allclose(x, theirs.ppf(levels, shape), rtol=1e-8)
    np.testing.assert_allclose(own.cdf(x, shape), levels, rtol=1e-8)
    below = [integrate.quad(lambda u: theirs.ppf(u, shape), 0, level)[0] for level in levels[:2]]
    np.testing.assert_allclose(own.partial_mean(x[:2], shape), below, rtol=1e-6)
    assert own.partial_mean(x[3], shape) == pytest.approx(theirs.partial_moment(1, x[3], shape))
    assert INNOVATIONS["t"].quantile(0.99, np.array([5.0])) == pytest.approx(2.606, abs=5e-4)


@pytest.mark.parametrize(
    ("mean", "volatility", "dist"),
    [
        ("arma", "gjr", "t"),
        ("ar", "egarch", "ged"),
        ("constant", "aparch", "skewt"),
        ("zero", "arch", "normal"),
    ],
)
def test_parameters_are_recovered_in_any_unit(mean, volatility, dist):
    spec = FilterSpec(mean, volatility, dist)
    truth = params_for(spec) | ({"phi": 0.6} if mean == "arma" else {})
    uniform = np.random.default_rng(2).random((12_000, 1))
    z = spec.innovation.quantile(uniform, np.array(list(SHAPES[dist].values())))
    returns = simulate_filter(spec, truth, (0.0, 1.0), z, np.inf, RETURNS)[500:, 0]
    fit = fxtail.fit_filter(returns, mean, volatility, dist)
    for name, value in truth.items():
        assert abs(fit.params[name] - value) < 3.5 * fit.std_errors[name], name
    for unit in (1e-6, 1e5):
        scaled = fxtail.fit_filter(returns * unit, mean, volatility, dist)
        assert scaled.loglik == pytest.approx(fit.loglik - len(returns) * np.log(unit), abs=1e-3)
        assert scaled.next_sigma == pytest.approx(fit.next_sigma * unit, rel=1e-3)
        assert scaled.loglik_at(scaled.params) == pytest.approx(scaled.loglik, abs=1e-5)


def test_arma_paths_follow_the_written_equations():
    fit = fxtail.fit_filter(RETURNS, "arma", "gjr", "t")
    p, shocks = fit.params, fit.residuals * fit.sigma
    means = p["mu"] + p["phi"] * RETURNS + p["theta"] * shocks
    variances = (
        p["omega"] + (p["alpha"] + p["gamma"] * (shocks < 0)) * shocks**2 + p["beta"] * fit.sigma**2
    )
    np.testing.assert_allclose(RETURNS[1:] - shocks[1:], means[:-1], atol=1e-12)
    np.testing.assert_allclose([*fit.sigma[1:], fit.next_sigma], np.sqrt(variances))
    assert fit.next_mean == pytest.approx(means[-1])


def test_truncated_ewma_sums_74_days_and_its_decay_can_be_least_squares():
    fit = fxtail.fit_filter(RETURNS, "zero", "ewma", "normal", tolerance=0.01)
    weights = 0.94 ** np.arange(74)
    assert fit.next_sigma**2 == pytest.approx(weights @ RETURNS[::-1][:74] ** 2 / weights.sum())

    def error(decay):
        squares = pd.Series([np.mean(RETURNS**2), *RETURNS**2])
        return ((squares.shift(-1) - squares.ewm(alpha=1 - decay, adjust=False).mean()) ** 2).mean()

    fitted = fxtail.fit_filter(RETURNS, "zero", "ewma", "normal", decay="squared-error")
    assert fitted.params["decay"] == pytest.approx(
        min(np.arange(0.8, 1, 0.001), key=error), abs=2e-3
    )


def test_a_peg_in_its_own_tiny_units_reaches_the_peak_that_arch_needs_rescaling_for():
    moves = moves_of(ecb_rates("EURDKK"))["2016-02-03":][:1000]
    fit = fxtail.fit_filter(moves, "constant", "garch", "t")
    theirs = arch_model(moves * 100, dist="t", rescale=False).fit(disp="off").params.to_numpy()
    assert fit.loglik > 3000
    assert (
        fit.loglik
        >= fit.loglik_at(dict(zip(fit.params, theirs / [100, 1e4, 1, 1, 1], strict=True))) - 1e-6
    )


def test_egarch_does_not_explode_on_the_day_the_franc_was_unpegged():
    moves = moves_of(ecb_rates("EURCHF"))[:"2015-01-15"][-1000:]
    fit = fxtail.fit_filter(moves, "constant", "egarch", "t")
    assert (fit.status, fit.next_sigma) == ("bounded", pytest.approx(1.5 * -moves.iloc[-1]))


def test_rolling_fits_equal_separate_fits_and_ignore_later_returns():
    moves = moves_of(ecb_rates("USDTRY"))[:"2018-09-30"][-1060:]
    rolled = fxtail.roll_filter(moves)
    assert list(rolled.index) == list(moves.index[999:])
    for day in rolled.index[::6]:
        alone = fxtail.fit_filter(moves[:day][-1000:])
        assert rolled.loglik[day] == pytest.approx(alone.loglik, abs=0.01)
        assert rolled.next_sigma[day] == pytest.approx(alone.next_sigma, rel=0.01)
    pd.testing.assert_frame_equal(fxtail.roll_filter(moves[:1030]), rolled[:31], check_exact=True)


def test_the_arch_engine_has_other_orders_and_figarch():
    fit = fxtail.fit_filter(
        RETURNS / 100, "ar", "garch", "t", engine="arch", orders=[2, 0, 1], lags=2
    )
    theirs = arch_model(RETURNS, mean="AR", lags=2, p=2, dist="t", rescale=False).fit(
        disp="off", cov_type="classic"
    )
    assert list(fit.params) == ["mu", "phi", "phi2", "omega", "alpha", "alpha2", "beta", "nu"]
    assert fit.next_sigma == pytest.approx(
        np.sqrt(theirs.forecast().variance.iloc[-1, 0]) / 100, rel=2e-3
    )
    assert fit.std_errors["mu"] == pytest.approx(theirs.std_err["Const"] / 100, rel=0.02)
    assert 0 < fxtail.fit_filter(RETURNS, volatility="figarch", engine="arch").params["d"] <= 1


def test_criteria_match_murenzi_and_pick_the_true_filter():
    days, aic = 2037, -7.886757  # their Table 5; the sample size is the one that its BIC implies
    found = criteria(-(aic * days - 12) / 2, 6, days)
    assert [found[name] for name in ("bic", "shibata", "hq")] == pytest.approx(
        [-7.870206, -7.886774, -7.880685], abs=2e-6
    )
    returns = garch_returns(5000, seed=3, alpha=0.01, gamma=0.2, beta=0.85)
    assert fxtail.rank_filters(returns)["filter"][1] == "ar-gjr-t"


@pytest.mark.parametrize(
    ("returns", "options", "words"),
    [
        (np.zeros(100), {}, "never vary"),
        ([np.nan, *RETURNS], {}, "position 0. Drop them"),
        (RETURNS[:5], {}, "at least 20"),
        (RETURNS, {"volatility": "egrach"}, "Did you mean 'egarch'"),
        (RETURNS, {"volatility": "figarch"}, "engine='arch'"),
        (RETURNS, {"decay": 0.9}, "belong to volatility='ewma'"),
    ],
)
def test_bad_input_is_refused(returns, options, words):
    with pytest.raises(fxtail.InputError, match=words):
        fxtail.fit_filter(returns, **options)
