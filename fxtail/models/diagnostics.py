"""Test whether a window of moves meets the assumptions of the filter and the tail."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from fxtail.arrays import Floats, as_sample
from fxtail.conventions import SIDES, SIGNS
from fxtail.errors import InputError
from fxtail.filters.fitting import FilterFit, fit_spec
from fxtail.filters.spec import FilterSpec
from fxtail.inputs.arguments import checked
from fxtail.inputs.samples import as_moves
from fxtail.tails import implied
from fxtail.tails.base import TailSpec
from fxtail.tails.sample import tail_of

PORTMANTEAU_LAGS, ARCH_LAGS, MAX_AR_LAGS = 16, 5, 5
_MIN_RETURNS = 100


@dataclass(frozen=True)
class Figure:
    """One row of the diagnosis. `reason` says why a number is missing or in doubt."""

    section: str
    name: str
    value: float
    std_error: float = math.nan
    p_value: float = math.nan
    reason: str | None = None


def _chi_square(section: str, name: str, statistic: float, degrees: int) -> Figure:
    return Figure(section, name, statistic, p_value=float(special.chdtrc(degrees, statistic)))


def _ljung_box(x: Floats) -> float:
    centred, n = x - x.mean(), len(x)
    lags = np.arange(1, PORTMANTEAU_LAGS + 1)
    correlations = np.array([centred[lag:] @ centred[:-lag] for lag in lags]) / (centred @ centred)
    return float(n * (n + 2) * (correlations**2 / (n - lags)).sum())


def _unexplained(x: Floats, most: int) -> tuple[Floats, int]:
    """Return the residual sums of squares of autoregressions with 0 to `most` lags.

    All are fitted on the same days, whose number is the second result.
    """
    rows = np.lib.stride_tricks.sliding_window_view(x, most + 1)[:, ::-1]
    design = np.column_stack([np.ones(len(rows)), rows[:, 1:], rows[:, 0]])
    triangle = np.asarray(np.linalg.qr(design, mode="r"))
    return np.cumsum(triangle[::-1, -1] ** 2)[::-1][1:], len(rows)


def _describe(section: str, x: Floats) -> Iterator[Figure]:
    centred = x - x.mean()
    standard = centred / centred.std()
    squares = standard * standard
    skewness, kurtosis = float((squares * standard).mean()), float((squares * squares).mean())
    moments = {"mean": x.mean(), "std": x.std(ddof=1), "skewness": skewness, "kurtosis": kurtosis}
    for name, value in {**moments, "min": x.min(), "max": x.max()}.items():
        yield Figure(section, name, float(value))
    yield _chi_square(
        section, "jarque_bera", len(x) * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24), 2
    )
    yield _chi_square(section, "ljung_box", _ljung_box(x), PORTMANTEAU_LAGS)
    yield _chi_square(section, "ljung_box_squares", _ljung_box(x**2), PORTMANTEAU_LAGS)
    unexplained, days = _unexplained(squares, ARCH_LAGS)
    yield _chi_square(
        section, "arch_lm", float(days * (1 - unexplained[-1] / unexplained[0])), ARCH_LAGS
    )


def _dickey_fuller(x: Floats, lags: int) -> float:
    """Return the augmented Dickey-Fuller t statistic, with a constant, or NaN if it is singular."""
    changes = np.lib.stride_tricks.sliding_window_view(np.diff(x), lags + 1)
    level, days = x[lags:-1], len(changes)
    design = np.column_stack([np.ones(days), changes[:, :-1], level, changes[:, -1]])
    triangle = np.asarray(np.linalg.qr(design, mode="r"))
    if np.linalg.matrix_rank(triangle) < len(triangle):
        return math.nan
    # With the level as the last regressor, its t statistic is in the triangle's corner.
    explained, unexplained = np.sign(triangle[-2, -2]) * triangle[-2, -1], abs(triangle[-1, -1])
    return float(explained / unexplained * math.sqrt(days - lags - 2))


def _lags_and_roots(returns: Floats) -> Iterator[Figure]:
    from arch.unitroot.unitroot import mackinnonp

    unexplained, days = _unexplained(returns, MAX_AR_LAGS)
    fit, lags = days * np.log(unexplained), np.arange(MAX_AR_LAGS + 1)
    chosen = {
        "aic": int(np.argmin(fit + 2 * lags)),
        "bic": int(np.argmin(fit + np.log(days) * lags)),
    }
    for name, count in chosen.items():
        yield Figure("lags", name, count)
    for section, series in (("moves", returns), ("level", np.cumsum(returns))):
        if math.isnan(statistic := _dickey_fuller(series / series.std(), chosen["aic"])):
            yield Figure(section, "adf", math.nan, reason="the regression is singular")
        else:
            yield Figure(section, "adf", statistic, p_value=float(mackinnonp(statistic)))


def _parameters(fit: FilterFit) -> Iterator[Figure]:
    for name, error in fit.standard_errors("robust").items():
        value = fit.params[name]
        p_value = math.erfc(abs(value / error) / math.sqrt(2))
        reason = "fixed, on a bound or not identified: no error" if math.isnan(error) else None
        yield Figure("parameters", name, value, error, p_value, reason)
    for name in ("loglik", "next_mean", "next_sigma"):
        yield Figure(
            "fit", name, getattr(fit, name), reason=None if fit.status == "ok" else fit.status
        )


def _tails(fit: FilterFit) -> Iterator[Figure]:
    for side, sign in zip(SIDES, SIGNS, strict=True):
        section, losses = f"{side}_tail", sign * fit.residuals
        try:
            tail = tail_of(as_sample(losses, "residuals", 1), TailSpec())
            hill = tail_of(sign * fit.returns, TailSpec("hill", threshold=0.05))
        except InputError:
            yield Figure(section, "shape", math.nan, reason="too few distinct losses in the tail")
            continue
        count, shape = tail.params["share"] * len(losses), tail.params["shape"]
        errors = {"shape": (1 + shape), "scale": tail.params["scale"] * math.sqrt(2 * (1 + shape))}
        for name, value in tail.params.items():
            yield Figure(section, name, value, errors.get(name, math.nan) / math.sqrt(count))
        index = 1 / hill.params["shape"]
        yield Figure(
            section, "hill_index", index, index / math.sqrt(hill.params["share"] * len(losses))
        )
    if implied.has_index(fit.spec):
        power_tail = implied.implied_tail(fit)
        reason = "the recursion implies no power tail" if math.isnan(power_tail.index) else None
        yield Figure("implied_tail", "log_moment", power_tail.log_moment)
        yield Figure("implied_tail", "index", power_tail.index, reason=reason)
        yield Figure("implied_tail", "var_99", power_tail.var(0.99), reason=reason)


def _cross_check(fit: FilterFit) -> Iterator[Figure]:
    """Yield arch's estimates, started from ours, and how far our log-likelihood is above theirs.

    arch maximises its own likelihood, but both sides of the gap are scored by our start-up rule.
    """
    from fxtail.filters import arch_engine

    spec, scale = fit.spec, float(fit.returns.std())
    if spec.engine == "arch" or spec.mean == "arma" or spec.volatility == "ewma":
        yield Figure(
            "arch", "loglik_gap", math.nan, reason="arch has no separate fit of this filter"
        )
        return
    spec = replace(spec, engine="arch")
    start = np.array(list(arch_engine.rescaled(spec, fit.params, 1 / scale).values()))
    result = arch_engine.arch_fit(spec, fit.returns / scale, start, tolerance=1e-3)
    named = dict(zip(fit.params, result.params.tolist(), strict=True))
    params = arch_engine.rescaled(spec, named, scale)
    yield from (Figure("arch", name, value) for name, value in params.items())
    yield Figure("arch", "loglik_gap", fit.loglik - fit.loglik_at(params))


def figures(returns: Floats, spec: FilterSpec) -> list[Figure]:
    """Fit the filter and return every figure of `diagnose`, or one that says why there is no fit."""
    try:
        fit = fit_spec(spec, returns)
    except InputError as error:
        return [Figure("fit", "loglik", math.nan, reason=str(error))]
    with np.errstate(all="ignore"):
        rows = [
            *_describe("moves", returns),
            *_lags_and_roots(returns),
            *_parameters(fit),
            *_describe("residuals", fit.residuals),
            *_tails(fit),
            *_cross_check(fit),
        ]
    undefined = "not defined for this window"
    return [
        figure
        if math.isfinite(figure.value)
        else Figure(figure.section, figure.name, math.nan, reason=figure.reason or undefined)
        for figure in rows
    ]


@checked
def diagnose(
    returns: ArrayLike, mean: str = "ar", volatility: str = "gjr", dist: str = "t"
) -> pd.DataFrame:
    """Return a table of diagnostics for a filter fitted to `returns`, indexed by section and name.

    It has moments and tests before and after the filter, its parameters, its tails, and arch's fit.
    Ljung-Box has 16 lags and ARCH-LM 5. The parameters' standard errors are robust.
    """
    sample, _ = as_moves(returns, "returns", _MIN_RETURNS)
    rows = figures(sample, FilterSpec(mean, volatility, dist))
    return pd.DataFrame(map(vars, rows)).set_index(["section", "name"])
