"""Peaks over a threshold: a Pareto tail above it, and the sample's own quantiles below."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fxtail.arrays import Floats, Ints
from fxtail.tails.base import Losses, TailSpec
from fxtail.tails.gpd import fit_gpd_rows
from fxtail.tails.historical import HistoricalTail

_MIN_PEAKS = 10
_AUTO_SHARES = np.arange(0.025, 0.2501, 0.025)


def excess_quantile(survival: Floats, shape: Floats, scale: Floats) -> Floats:
    """Return the excess that a GPD exceeds with probability `survival`."""
    depth = -np.log(survival)
    return scale * depth * special.exprel(shape * depth)


def excess_survival(excess: Floats, shape: Floats, scale: Floats) -> Floats:
    """Return the probability that a GPD exceeds `excess`, which is 1 for a negative excess."""
    standard = np.maximum(excess / scale, 0.0)
    is_past_end = shape * standard <= -1
    return np.where(is_past_end, 0.0, special.inv_boxcox(-standard * ~is_past_end, -shape))


@dataclass(frozen=True)
class ParetoTail:
    """A Tail with a GPD above `threshold`, and VaR and ES as in McNeil and Frey (2000).

    `share` is the fraction of losses above the threshold. Every array is [window, 1].
    """

    body: HistoricalTail
    threshold: Floats
    share: Floats
    shape: Floats
    scale: Floats

    @property
    def params(self) -> dict[str, Floats]:
        names = ("threshold", "share", "shape", "scale")
        return {name: getattr(self, name)[:, 0] for name in names}

    def _tail_var(self, p: Floats) -> Floats:
        survival = np.minimum(p / self.share, 1.0)
        return self.threshold + excess_quantile(survival, self.shape, self.scale)

    def var(self, p: Floats) -> Floats:
        in_body = np.minimum(self.body.var(p), self.threshold)
        return np.where(p > self.share, in_body, self._tail_var(p))

    def es(self, p: Floats) -> Floats:
        var = self._tail_var(p)
        mean_excess = (self.scale + self.shape * (var - self.threshold)) / (1 - self.shape)
        es = np.where(self.shape >= 1, np.inf, var + mean_excess)
        if not (p > self.share).any():
            return es
        share = np.nan_to_num(self.share, nan=0.1)
        with_body = self.body.es(p) + share / p * (es - self.body.es(share))
        return np.where(p > share, np.maximum(with_body, self.var(p)), es)

    def survival(self, loss: Floats) -> Floats:
        in_tail = self.share * excess_survival(loss - self.threshold, self.shape, self.scale)
        return np.where(
            loss > self.threshold, in_tail, np.maximum(self.body.survival(loss), in_tail)
        )


def _peaks(losses: Losses, share: Floats, above: float | None) -> tuple[Floats, Floats, Ints]:
    """Return each window's threshold, its excesses in falling order, and how many are above zero.

    The count is 0 where there are too few to fit.
    """
    if above is None:
        wanted = np.rint(share * losses.sizes[:, None]).astype(np.int64)
        threshold = losses.ranked(wanted)
    else:
        wanted = (losses.values > above).sum(axis=1, keepdims=True)
        threshold = np.full(wanted.shape, float(above))
    excesses = losses.largest(max(wanted.max(), 1)) - threshold
    counts = (excesses > 0).sum(axis=1)
    return threshold, excesses, np.where(counts >= _MIN_PEAKS, counts, 0)


def _assemble(
    losses: Losses, threshold: Floats, counts: Ints, shape: Floats, scale: Floats
) -> ParetoTail:
    share = np.where(counts > 0, counts / losses.sizes, np.nan)
    columns = (share[:, None], shape[:, None], scale[:, None])
    return ParetoTail(HistoricalTail(losses), threshold, *columns)


def _gpd_at(losses: Losses, share: Floats, above: float | None = None) -> ParetoTail:
    threshold, excesses, counts = _peaks(losses, share, above)
    shape, scale = np.full((2, len(counts)), np.nan)
    fit_gpd_rows(np.ascontiguousarray(excesses), counts, shape, scale)
    return _assemble(losses, threshold, counts, shape, scale)


def _hill_at(losses: Losses, share: Floats, above: float | None = None) -> ParetoTail:
    """Fit Hill's (1975) tail with Weissman's (1978) quantile: a GPD of scale shape * threshold."""
    threshold, excesses, counts = _peaks(losses, share, above)
    counts[~(threshold[:, 0] > 0)] = 0
    logs = np.cumsum(np.log1p(np.maximum(excesses, 0) / np.abs(threshold)), axis=1)
    shape = np.where(counts > 0, logs[np.arange(len(counts)), counts - 1] / counts, np.nan)
    return _assemble(losses, threshold, counts, shape, shape * threshold[:, 0])


def _distance(losses: Losses, tail: ParetoTail) -> Floats:
    """Return the Kolmogorov-Smirnov distance between each window's excesses and their fitted GPD."""
    counts = np.rint(tail.share * losses.sizes[:, None])
    ranks = np.arange(max(int(np.nan_to_num(counts).max()), 1))
    excesses = losses.largest(len(ranks)) - tail.threshold
    fitted = excess_survival(excesses, tail.shape, tail.scale)
    gaps = np.maximum(fitted - ranks / counts, (ranks + 1) / counts - fitted)
    distance: Floats = np.where(ranks < counts, gaps, 0.0).max(axis=1)
    return np.where(np.isnan(counts[:, 0]), np.inf, distance)


def _fit(losses: Losses, spec: TailSpec, is_hill: bool) -> ParetoTail:
    fit_at = _hill_at if is_hill else _gpd_at
    with np.errstate(divide="ignore", invalid="ignore"):
        if spec.threshold != "auto" or spec.above is not None:
            return fit_at(losses, np.array(spec.threshold), spec.above)
        # Pickands (1975): within the largest quarter, the threshold whose fit lies closest.
        distances = [_distance(losses, fit_at(losses, share)) for share in _AUTO_SHARES]
        return fit_at(losses, _AUTO_SHARES[np.argmin(distances, axis=0)][:, None])


def fit_gpd_tail(losses: Losses, spec: TailSpec) -> ParetoTail:
    """Fit a GPD to each window's largest losses. Its shape is NaN where there are too few."""
    return _fit(losses, spec, is_hill=False)


def fit_hill_tail(losses: Losses, spec: TailSpec) -> ParetoTail:
    """Fit Hill's power tail to each window's largest losses. Its shape is NaN where it has no fit."""
    return _fit(losses, spec, is_hill=True)
