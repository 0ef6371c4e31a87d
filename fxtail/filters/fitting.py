"""fit_filter and roll_filter: the filters as a notebook uses them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fxtail.arrays import Floats
from fxtail.errors import InputError, unknown_name
from fxtail.filters.chain import CONSTANT, FAILED, STATUS_NAMES
from fxtail.filters.engines import fit_windows
from fxtail.filters.spec import Decay, FilterSpec
from fxtail.filters.uncertainty import Surface
from fxtail.filters.windows import Windows
from fxtail.inputs.arguments import checked
from fxtail.inputs.samples import as_moves

MIN_RETURNS = 20
_EXACT_TOLERANCE = 1e-12
_WINDOWS_PER_RESTART = 21
_STATUSES = pd.array(STATUS_NAMES, dtype="str")


@dataclass(frozen=True)
class FilterFit:
    """A fitted filter, all in the units of the returns.

    `status` is "ok"; "bounded" if `next_sigma` was capped at 1.5 times the largest return; or
    "not_converged" if the likelihood was still rising when the steps ran out.
    """

    spec: FilterSpec
    params: dict[str, float]
    loglik: float
    next_mean: float
    next_sigma: float
    status: str
    returns: Floats = field(repr=False)
    sigma: Floats = field(repr=False)
    residuals: Floats = field(repr=False)

    @cached_property
    def std_errors(self) -> dict[str, float]:
        """The parameters' standard errors from the Hessian. `standard_errors` has the other kinds."""
        return self.standard_errors("hessian")

    @checked
    def standard_errors(self, kind: str = "hessian") -> dict[str, float]:
        """Return each parameter's standard error, or NaN where it has none.

        kind: "hessian", "opg" (outer product of gradients) or "robust" (Bollerslev and Wooldridge
        1992).
        """
        if kind not in ("hessian", "opg", "robust"):
            raise unknown_name("kind of error", kind, ("hessian", "opg", "robust"))
        if self.spec.engine == "arch":
            from fxtail.filters import arch_engine

            return arch_engine.standard_errors(self.spec, self.returns, self.params, kind)
        return Surface(self.spec.composition, self.returns).standard_errors(self.params, kind)

    def loglik_at(self, params: Mapping[str, float]) -> float:
        """Return these returns' log-likelihood at other parameters, by the same start-up rule."""
        if not hasattr(params, "keys") or any(name not in params for name in self.params):
            raise InputError(f"params must name each of: {', '.join(self.params)}.")
        if self.spec.engine == "arch":
            from fxtail.filters import arch_engine

            ordered = {name: params[name] for name in self.params}
            return float(arch_engine.fixed_model(self.spec, self.returns, ordered).loglikelihood)
        surface = Surface(self.spec.composition, self.returns)
        return surface.loglik(surface.point(params))


@checked
def fit_filter(
    returns: ArrayLike,
    mean: str = "ar",
    volatility: str = "gjr",
    dist: str = "t",
    *,
    decay: Decay | None = None,
    tolerance: float | None = None,
    engine: str = "fxtail",
    orders: tuple[int, int, int] | None = None,
    lags: int = 1,
) -> FilterFit:
    """Fit a filter by maximum likelihood, jointly in all three parts.

    mean: zero, constant, ar or arma. volatility: ewma, arch, garch, gjr, egarch or aparch.
    dist: normal, t, skewt or ged. For an EWMA, `decay` is a number (0.94 unless given),
    "likelihood" or "squared-error", and `tolerance` truncates it. engine="arch" adds figarch,
    other `orders` (p, o, q) and more `lags` in an ar mean, under arch's own start-up rule.
    """
    spec = FilterSpec(mean, volatility, dist, decay, tolerance, engine, orders, lags)
    return fit_spec(spec, as_moves(returns, "returns", MIN_RETURNS)[0])


def fit_spec(spec: FilterSpec, returns: Floats) -> FilterFit:
    """Fit a filter to an array of checked returns. Raise InputError if there is no fit."""
    fits = fit_windows(spec, Windows.whole(returns), tolerance=_EXACT_TOLERANCE)
    if fits.status[0] == CONSTANT:
        raise InputError("The returns never vary, so they have no volatility. Use another period.")
    if fits.status[0] == FAILED:
        raise InputError(f"{spec.label} has no finite likelihood here. Try a simpler filter.")
    return FilterFit(
        spec=spec,
        params={name: float(values[0]) for name, values in fits.params.items()},
        loglik=float(fits.loglik[0]),
        next_mean=float(fits.next_mean[0]),
        next_sigma=float(fits.next_sigma[0]),
        status=STATUS_NAMES[fits.status[0]],
        returns=returns,
        sigma=fits.sigma[0],
        residuals=fits.residuals[0],
    )


@checked
def roll_filter(
    returns: ArrayLike,
    window: int = 1000,
    mean: str = "ar",
    volatility: str = "gjr",
    dist: str = "t",
    *,
    decay: Decay | None = None,
    tolerance: float | None = None,
    engine: str = "fxtail",
    orders: tuple[int, int, int] | None = None,
    lags: int = 1,
) -> pd.DataFrame:
    """Refit a filter on every full window of `returns`.

    A row is labelled by the last return that it has seen, and forecasts the one after. Columns:
    next_mean, next_sigma, loglik, status, then the parameters. Beyond FilterFit's statuses there
    are "constant" and "failed", whose numbers are NaN.
    """
    spec = FilterSpec(mean, volatility, dist, decay, tolerance, engine, orders, lags)
    if window < MIN_RETURNS:
        raise InputError(f"window is {window}; give at least {MIN_RETURNS}.")
    sample, labels = as_moves(returns, "returns", window)
    first = np.arange(len(sample) - window + 1)
    windows = Windows(sample, first, first + window, first % _WINDOWS_PER_RESTART == 0)
    fits = fit_windows(spec, windows, keep_paths=False)
    numbers = {"next_mean": fits.next_mean, "next_sigma": fits.next_sigma, "loglik": fits.loglik}
    columns = numbers | {"status": _STATUSES.take(fits.status)} | fits.params
    return pd.DataFrame(columns, index=labels[window - 1 :], copy=False)
