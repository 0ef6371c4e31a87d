"""Positions valued in home money, and revalued exactly under any moves."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fxtail.arrays import Floats


@dataclass(frozen=True)
class Book:
    """The positions that can be measured, and the quoted currencies that move them."""

    positions: pd.DataFrame
    """The columns are book, currency, amount, and value in home money."""
    quoted: tuple[str, ...]
    """The currencies that move against the home one, in the order of the columns of moves."""
    follows: Mapping[str, str]
    """For each position's currency, the one whose moves it has. Only those in `quoted` move."""

    @property
    def currencies(self) -> tuple[str, ...]:
        return tuple(self.follows)

    @property
    def values(self) -> Floats:
        """The net value of each of `currencies`, in home money."""
        net = self.positions.groupby("currency")["value"].sum()
        return net.reindex(self.currencies, fill_value=0.0).to_numpy()

    def spread(self, by_quoted: Floats) -> Floats:
        """Map [..., quoted] to [..., currencies], with zero for a currency that does not move."""
        columns = pd.Index(self.quoted).get_indexer(pd.Index(list(self.follows.values())))
        still = np.zeros((*by_quoted.shape[:-1], 1), by_quoted.dtype)
        return np.concatenate([by_quoted, still], axis=-1)[..., columns]

    def returns(self, moves: Floats) -> Floats:
        """Return the gain per unit of value as [..., currencies], from log percent [..., quoted]."""
        return self.spread(np.expm1(-moves / 100))


def tail_of(losses: Floats, p: float) -> tuple[float, Floats]:
    """Return VaR at tail probability `p`, and a weight for each of the equally likely scenarios.

    The weights average the worst share `p`. Their product with `losses` is ES, and their product
    with one part's losses is that part's contribution to ES.
    """
    count = max(round(p * len(losses)), 1)
    order = np.argpartition(-losses, (count - 1, count))
    tail = np.zeros(len(losses))
    tail[order[:count]] = 1 / count
    return float(losses[order[count - 1 : count + 1]].mean()), tail
