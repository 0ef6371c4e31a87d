"""Forecast with a method, and fall back to simpler methods on the days when it fails.

The fallbacks are filtered historical simulation, and then plain historical simulation, which always
gives a number. A method without a filter goes straight to the second.
"""

import numpy as np

from fxtail.arrays import Floats, Objects
from fxtail.filters import chain
from fxtail.filters.spec import FilterSpec
from fxtail.filters.windows import WindowFits, Windows
from fxtail.models.forecasts import Forecasts
from fxtail.models.method import Distributions, Method
from fxtail.models.method_outlook import MethodOutlook
from fxtail.tails.base import TailSpec

FILTERED_SIMULATION = Method(FilterSpec("zero", "ewma", "normal"), TailSpec("historical"))
HISTORICAL_SIMULATION = Method(None, TailSpec("historical"))

MAX_VAR_OVER_LARGEST_MOVE = 4.0
_CHECKED_AT = np.array([0.01])
FILTER_FAULTS = {
    chain.BOUNDED: "the volatility forecast exploded",
    chain.NOT_CONVERGED: "the fit did not converge",
    chain.FAILED: "the likelihood is not finite",
    chain.CONSTANT: "the moves in the window never vary",
}
NO_MOVEMENT = (
    "the rate has hardly moved to one side in the window, so its VaR is zero; "
    "that describes the past and does not mean safety"
)
NO_ES = "the fitted tail is too heavy to have a mean, so ES does not exist"


def _faults(fitted: Distributions, windows: Windows, needs_es: bool) -> Objects:
    """Return why each window's forecast cannot be used, or None. It is always judged at 99%."""
    var = fitted.var(_CHECKED_AT)[..., 0]
    largest = windows.largest_sizes()
    faults = np.full(len(windows), None, dtype=object)
    if needs_es:
        faults[np.isinf(fitted.es(_CHECKED_AT)[..., 0]).any(axis=1)] = "the tail has no mean"
    faults[var.max(axis=1) > MAX_VAR_OVER_LARGEST_MOVE * largest] = (
        f"99% VaR was over {MAX_VAR_OVER_LARGEST_MOVE:g} times the window's largest move"
    )
    faults[var.min(axis=1) <= 0] = "99% VaR was not above zero"
    faults[~np.isfinite(var).all(axis=1)] = "the tail could not be fitted"
    if fitted.fits is not None:
        for status, fault in FILTER_FAULTS.items():
            faults[fitted.fits.status == status] = fault
    return faults


def _forecasts(method: Method, fitted: Distributions, next_moves: Floats, p: Floats) -> Forecasts:
    # A steady crawl can put a whole quantile on the side of gain, which is no loss at all.
    var = np.maximum(fitted.var(p), 0.0)
    es = np.maximum(fitted.es(p), var)
    has_no_es = np.isinf(es).any(axis=(1, 2))
    return Forecasts(
        var=var,
        es=np.where(np.isinf(es), np.nan, es),
        pit=fitted.pit(next_moves),
        status=np.where(has_no_es, "no_es", "ok").astype(object),
        served_by=np.full(len(var), method.label, dtype=object),
        reason=np.where(has_no_es, np.array(NO_ES, dtype=object), np.array(None)),
        details=fitted.details(),
    )


def _simpler(method: Method) -> Method:
    is_last_resort = method == FILTERED_SIMULATION or method.filter is None
    return HISTORICAL_SIMULATION if is_last_resort else FILTERED_SIMULATION


def outlook_with_fallback(
    method: Method, fits: WindowFits | None, window: Windows, needs_es: bool
) -> MethodOutlook:
    """Return one window's outlook, from `method` or else from the first fallback that is usable."""
    with np.errstate(all="ignore"):
        fitted = method.fit_tails(fits, window)
        if method == HISTORICAL_SIMULATION or not _faults(fitted, window, needs_es)[0]:
            return MethodOutlook(method, fitted, window.window(0))
    simpler = _simpler(method)
    return outlook_with_fallback(simpler, simpler.fit_filter(window), window, needs_es)


def forecast_with_fallback(
    method: Method,
    fits: WindowFits | None,
    windows: Windows,
    next_moves: Floats,
    p: Floats,
    needs_es: bool,
) -> Forecasts:
    """Return a forecast per window at the tail probabilities `p`, falling back where `method` fails.

    `fits` are the method's filter fits, and `next_moves` the moves that followed the windows. With
    `needs_es`, a tail without a mean counts as a failure.
    """
    with np.errstate(all="ignore"):
        fitted = method.fit_tails(fits, windows)
        forecasts = _forecasts(method, fitted, next_moves, p)
        faults = _faults(fitted, windows, needs_es)
    failed = np.flatnonzero(faults.astype(bool))
    if method == HISTORICAL_SIMULATION:
        forecasts.status[failed], forecasts.reason[failed] = "no_movement", NO_MOVEMENT
    elif len(failed):
        simpler, failed_windows = _simpler(method), windows[failed]
        fits = simpler.fit_filter(failed_windows)
        served = forecast_with_fallback(
            simpler, fits, failed_windows, next_moves[failed], p, needs_es
        )
        served.status[served.status == "ok"] = "fallback"
        served.reason[:] = [
            f"{method.label}: {fault}" + (f"; {later}" if later else "")
            for fault, later in zip(faults[failed], served.reason, strict=True)
        ]
        forecasts.overwrite(failed, served)
    return forecasts
