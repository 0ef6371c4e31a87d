"""The sample's own quantiles: historical simulation, or filtered if the losses are residuals."""

import math
from dataclasses import dataclass

import numpy as np

from fxtail.arrays import Floats
from fxtail.compiled.jit import kernel
from fxtail.compiled.scalar_math import least_above
from fxtail.tails.base import Losses, TailSpec


@kernel
def _rank(samples: Floats, losses: Floats, ranks: Floats) -> None:
    """Fill `ranks` with each loss's rank in its row's sample: 1 for the largest, and linear between."""
    for row in range(len(losses)):
        sample = samples[row]
        for column in range(losses.shape[1]):
            loss, larger, tied = losses[row, column], 0, 0
            for i in range(len(sample)):
                larger += sample[i] > loss
                tied += sample[i] == loss
            above, below = least_above(sample, loss, 1.0), least_above(sample, -loss, -1.0)
            part = above / (above + below) if math.isfinite(above + below) else 0.5
            ranks[row, column] = larger + ((tied + 1) / 2 if tied else part)


@dataclass(frozen=True)
class HistoricalTail:
    """A Tail in which the k-th largest of n losses is exceeded with probability k / (n + 1).

    It is linear in between. That position makes the breach rate of independent draws equal to p in
    any sample size.
    """

    losses: Losses

    @property
    def params(self) -> dict[str, Floats]:
        return {}

    def var(self, p: Floats) -> Floats:
        position = p * (self.losses.sizes[:, None] + 1) - 1
        rank = np.floor(position).astype(np.int64)
        above, below = self.losses.ranked(rank), self.losses.ranked(rank + 1)
        return above + (position - rank) * (below - above)

    def es(self, p: Floats) -> Floats:
        """Return the mean of the worst share p, counting part of the last loss (Acerbi-Tasche 2002)."""
        count = p * self.losses.sizes[:, None]
        rank = np.floor(count).astype(np.int64)
        totals = np.cumsum(self.losses.largest(rank.max() + 1), axis=1)
        total = np.take_along_axis(totals, rank, axis=1)
        mean = (total - (rank + 1 - count) * self.losses.ranked(rank)) / count
        return np.maximum(mean, self.var(p))

    def survival(self, loss: Floats) -> Floats:
        ranks = np.empty((len(self.losses.sizes), loss.shape[-1]))
        _rank(self.losses.values, np.broadcast_to(loss, ranks.shape).copy(), ranks)
        return ranks / (self.losses.sizes[:, None] + 1)


def fit_tail(losses: Losses, _spec: TailSpec) -> HistoricalTail:
    return HistoricalTail(losses)
