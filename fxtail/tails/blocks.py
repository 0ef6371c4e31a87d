"""A daily tail from a GEV fitted to block maxima."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fxtail.arrays import Floats, Ints
from fxtail.tails.base import Losses, TailSpec
from fxtail.tails.gev import fit_gev_rows
from fxtail.tails.gev_law import gev_quantile
from fxtail.tails.historical import HistoricalTail

_BODY = 0.1
_CLUSTER_LEVEL = 0.03


@dataclass(frozen=True)
class BlockTail:
    """A Tail whose worst tenth comes from a GEV, and the rest from the sample's own quantiles.

    The maximum of n days has distribution F^(n theta), with F a day's distribution and theta the
    extremal index. Every array is [window, 1].
    """

    body: HistoricalTail
    location: Floats
    scale: Floats
    shape: Floats
    days: Floats
    """n theta: the number of independent days that a block is worth."""

    @property
    def params(self) -> dict[str, Floats]:
        return {
            "threshold": self.location[:, 0],
            "scale": self.scale[:, 0],
            "shape": self.shape[:, 0],
        }

    def _tail_var(self, p: Floats | float) -> Floats:
        return gev_quantile(-self.days * np.log1p(-p), self.location, self.scale, self.shape)

    def var(self, p: Floats) -> Floats:
        return np.where(
            p > _BODY + 1e-9, np.minimum(self.body.var(p), self._tail_var(_BODY)), self._tail_var(p)
        )

    def es(self, p: Floats) -> Floats:
        """Return the mean of the GEV's daily quantiles beyond p, by the incomplete gamma function."""
        shape = np.where(np.abs(self.shape) < 1e-6, 1e-6, self.shape)
        integral = special.gamma(1 - shape) * special.gammainc(1 - shape, -np.log1p(-p))
        es = self.location + self.scale / shape * (self.days**-shape * integral / p - 1)
        return np.where(shape >= 1, np.inf, es)

    def survival(self, loss: Floats) -> Floats:
        standard = (loss - self.location) / self.scale
        is_outside = self.shape * standard <= -1
        depth = special.inv_boxcox(-standard * ~is_outside, -self.shape) * ~is_outside
        in_body = np.maximum(self.body.survival(loss), _BODY)
        return np.where(loss > self._tail_var(_BODY), -np.expm1(-depth / self.days), in_body)


def _extremal_index(losses: Losses, maxima: Floats, counts: Ints, block_days: int) -> Floats:
    """Return Smith and Weissman's (1994) blocks estimator, from at most the largest 3% of losses."""
    level = HistoricalTail(losses).var(np.array([min(_CLUSTER_LEVEL, 0.7 / block_days)]))
    days_above = (losses.values > level).sum(axis=1) / losses.sizes
    blocks_above = (maxima > level).sum(axis=1) / counts
    index = np.log1p(-blocks_above) / (block_days * np.log1p(-days_above))
    return np.asarray(np.clip(np.nan_to_num(index, nan=1.0), 1 / block_days, 1))


def fit_tail(losses: Losses, spec: TailSpec) -> BlockTail:
    """Fit a GEV to the maxima of each window's blocks of `spec.block_days`.

    Blocks are counted back from the latest day, and the oldest days left over are not used.
    """
    counts = losses.sizes // spec.block_days
    rows, most = len(counts), max(int(counts.max()), 1)
    back = losses.sizes[:, None] - 1 - np.arange(most * spec.block_days)
    newest_first = np.where(
        back >= 0, np.take_along_axis(losses.values, np.maximum(back, 0), 1), np.nan
    )
    maxima = newest_first.reshape(rows, most, spec.block_days).max(axis=2)
    out = np.full((rows, 3), np.nan)
    fit_gev_rows(maxima, counts, out)
    if spec.extremal_index == "auto":
        index = _extremal_index(losses, maxima, counts, spec.block_days)
    else:
        index = np.full(rows, spec.extremal_index)
    location, scale, shape = out.T[..., None]
    return BlockTail(
        HistoricalTail(losses), location, scale, shape, spec.block_days * index[:, None]
    )
