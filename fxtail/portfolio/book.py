"""Positions valued in home money, and revalued exactly under any moves."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fxtail.arrays import Floats


@dataclass(frozen=True)
class Book:
    positions: pd.DataFrame
    """book, currency, amount and value, of the positions that can be measured."""
    quoted: tuple[str, ...]
    """The currencies that have moves against the home one, as their columns are ordered."""
    follows: Mapping[str, str]
    """For each currency that is held, the one whose moves it has. Any other than `quoted` has none."""

    @property
    def currencies(self) -> tuple[str, ...]:
        return tuple(self.follows)

    @property
    def values(self) -> Floats:
        """Net, in home money, for each of `currencies`."""
        net = self.positions.groupby("currency")["value"].sum()
        return net.reindex(self.currencies, fill_value=0.0).to_numpy()

    def spread(self, by_quoted: Floats) -> Floats:
        """From [..., quoted] to [..., currencies]."""
        columns = pd.Index(self.quoted).get_indexer(pd.Index(list(self.follows.values())))
        still = np.zeros((*by_quoted.shape[:-1], 1), by_quoted.dtype)
        return np.concatenate([by_quoted, still], axis=-1)[..., columns]

    def returns(self, moves: Floats) -> Floats:
        """The gain on one unit of home money held in each of `currencies`, from moves [..., quoted]."""
        return self.spread(np.expm1(-moves / 100))


def tail_of(losses: Floats, p: float) -> tuple[float, Floats]:
    """VaR, and weights on equally likely scenarios whose product with any losses is their ES share."""
    count = max(round(p * len(losses)), 1)
    order = np.argpartition(-losses, (count - 1, count))
    tail = np.zeros(len(losses))
    tail[order[:count]] = 1 / count
    return float(losses[order[count - 1 : count + 1]].mean()), tail
