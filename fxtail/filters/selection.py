"""Rank filters by an information criterion. Each is per observation, and lower is better."""

import itertools
import math
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fxtail.arrays import Floats, as_sample
from fxtail.errors import InputError, choose
from fxtail.filters.chain import OK, STATUS_NAMES
from fxtail.filters.engines import fit_windows
from fxtail.filters.fitting import MIN_RETURNS
from fxtail.filters.spec import FilterSpec
from fxtail.filters.windows import Windows
from fxtail.inputs.arguments import checked
from fxtail.inputs.samples import as_moves

# What each adds to -2 loglik / n, for k parameters. FPE is Akaike's final prediction error, as a
# logarithm, with exp(-2 loglik / n) in the place of the error variance.
PENALTIES: dict[str, Callable[[int, int], float]] = {
    "aic": lambda k, n: 2 * k / n,
    "bic": lambda k, n: k * math.log(n) / n,
    "fpe": lambda k, n: math.log((n + k) / (n - k)),
    "hq": lambda k, n: 2 * k * math.log(math.log(n)) / n,
    "shibata": lambda k, n: math.log((n + 2 * k) / n),
}
VOLATILITIES = ("garch", "gjr", "egarch", "aparch")
DISTS = ("normal", "t", "skewt", "ged")


def criteria(loglik: float, parameters: int, days: int) -> dict[str, float]:
    """Return each information criterion by name, per observation. `parameters` counts the free ones."""
    return {name: -2 * loglik / days + add(parameters, days) for name, add in PENALTIES.items()}


@checked
def rank_filters(
    returns: ArrayLike,
    criterion: str = "bic",
    means: str | Iterable[str] = ("ar",),
    volatilities: str | Iterable[str] = VOLATILITIES,
    dists: str | Iterable[str] = DISTS,
) -> pd.DataFrame:
    """Fit every combination of the parts, and return a row for each, indexed by rank from 1.

    criterion: aic, bic, fpe, hq (Hannan-Quinn) or shibata. Each is per observation, and lower is
    better. A filter whose `fit_status` is not "ok" ranks after all that are, however it scores.
    """
    parts = ([names] if isinstance(names, str) else names for names in (means, volatilities, dists))
    return ranking_of(as_moves(returns, "returns", MIN_RETURNS)[0], criterion, *parts)


def ranking_of(
    returns: Floats,
    criterion: str,
    means: Iterable[str] = ("ar",),
    volatilities: Iterable[str] = VOLATILITIES,
    dists: Iterable[str] = DISTS,
) -> pd.DataFrame:
    """Return the table of `rank_filters`, for returns that are already a plain array in date order."""
    choose("criterion", criterion, PENALTIES)
    window, rows = Windows.whole(as_sample(returns, "returns", MIN_RETURNS)), []
    for parts in itertools.product(means, volatilities, dists):
        spec = FilterSpec(*parts)
        fit = fit_windows(spec, window, keep_paths=False)
        count, loglik = int(spec.composition.region.is_free.sum()), float(fit.loglik[0])
        rows.append(
            {"filter": spec.label, "fit_status": STATUS_NAMES[fit.status[0]], "loglik": loglik}
            | {"parameter_count": count, **criteria(loglik, count, len(window.returns))}
        )
    if not rows:
        raise InputError("There is no filter to rank. Give a mean, a volatility and a dist.")
    table = pd.DataFrame(rows)
    order = np.lexsort((table[criterion], table["fit_status"] != STATUS_NAMES[OK]))
    return table.iloc[order].set_index(pd.RangeIndex(1, len(table) + 1, name="rank"))
