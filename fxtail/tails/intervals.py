"""How far a tail's VaR and ES could be off, because the tail was estimated from a sample."""

from dataclasses import dataclass, replace

import numpy as np

from fxtail.arrays import Floats
from fxtail.tails import gpd
from fxtail.tails.base import Losses, Tail, TailSpec
from fxtail.tails.contour import likelihood_contour
from fxtail.tails.peaks import ParetoTail
from fxtail.tails.registry import TAILS

BOOTSTRAP_DRAWS = 200


@dataclass(frozen=True)
class Interval:
    """Confidence intervals of VaR and ES, each as [low or high, confidence].

    An end that the data do not bound is infinite.
    """

    var: Floats
    es: Floats


def range_of(var: Floats, es: Floats) -> Interval:
    """Return the range of VaR and of ES, given as [point, confidence] round a likelihood contour."""
    return Interval(*(np.array([risk.min(axis=0), risk.max(axis=0)]) for risk in (var, es)))


def percentiles_of(var: Floats, es: Floats, level: float) -> Interval:
    """Return the central `level` of bootstrap draws of VaR and of ES, given as [draw, confidence].

    Draws in which the tail could not be fitted are left out. If none is left, the interval runs
    from zero to infinity.
    """
    is_fitted, ends = ~np.isnan(var).any(axis=1), [(1 - level) / 2, (1 + level) / 2]
    if not is_fitted.any():
        return Interval(*np.tile([[0.0], [np.inf]], (2, 1, var.shape[1])))
    return Interval(
        *(np.quantile(risk[is_fitted], ends, axis=0, method="nearest") for risk in (var, es))
    )


def profile_interval(
    tail: Tail, spec: TailSpec, p: Floats, level: float, is_exact: bool = False
) -> Interval | None:
    """Return profile-likelihood intervals for one window's GPD, or None for any other tail.

    The threshold, and the share of losses above it, are taken as known.
    """
    if spec.method != "gpd" or not isinstance(tail, ParetoTail):
        return None
    excesses = tail.body.losses.descending[0] - tail.threshold[0, 0]
    estimate, bounds = (tail.shape[0, 0], tail.scale[0, 0]), (gpd.MIN_SHAPE, gpd.MAX_SHAPE)
    shapes, scales = likelihood_contour(
        excesses[excesses > 0], estimate, level, bounds, is_exact=is_exact
    )
    edge = replace(tail, shape=shapes[:, None], scale=scales[:, None])
    with np.errstate(divide="ignore", invalid="ignore"):
        return range_of(edge.var(p), edge.es(p))


def bootstrap_interval(
    losses: Losses,
    spec: TailSpec,
    p: Floats,
    level: float,
    rng: np.random.Generator,
    draws: int = BOOTSTRAP_DRAWS,
) -> Interval:
    """Return Efron's percentile intervals, by resampling one window's losses and refitting the tail."""
    with np.errstate(all="ignore"):
        tails = TAILS[spec.method](losses.resampled(draws, rng), spec)
        return percentiles_of(tails.var(p), tails.es(p), level)
