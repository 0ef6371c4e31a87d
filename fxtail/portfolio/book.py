"""Positions valued in home money, and revalued exactly under any moves."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fxtail.arrays import Floats


@dataclass(frozen=True)
class Book:
    """`quoted` lists the currencies that have moves against the base, as their columns are ordered."""

    positions: pd.DataFrame
    """book, currency, amount and value, of the positions that can be measured."""
    quoted: tuple[str, ...]
    base: str
    home: str

    @property
    def currencies(self) -> tuple[str, ...]:
        return (*self.quoted, self.base)

    @property
    def values(self) -> Floats:
        """Net, in home money, for each of `currencies`."""
        net = self.positions.groupby("currency")["value"].sum()
        return net.reindex(self.currencies, fill_value=0.0).to_numpy()

    def returns(self, moves: Floats) -> Floats:
        """The gain on one unit of home money held in each of `currencies`, from moves [..., quoted]."""
        against_base = np.concatenate([moves, np.zeros_like(moves[..., :1])], axis=-1)
        home = against_base[..., [self.currencies.index(self.home)]]
        return np.expm1((home - against_base) / 100)


def valued(positions: pd.DataFrame, rates: Mapping[str, float], home: str) -> pd.DataFrame:
    """`rates` are units per base. The value is NaN for a currency that has none."""
    return positions.assign(
        value=positions["amount"] * (rates[home] / positions["currency"].map(rates))
    )


def tail_of(losses: Floats, weights: Floats, p: float) -> tuple[float, Floats]:
    """VaR, and weights on the scenarios whose product with any losses is their share of ES."""
    # The worst tenth nearly always holds the tail, and sorts in a fraction of the time.
    order = np.argpartition(-losses, count := len(losses) // 10)[: count + 1]
    order = order if weights[order].sum() > p else np.arange(len(losses))
    order = order[np.argsort(-losses[order])]
    reached = np.cumsum(weights[order])
    tail = np.zeros(len(losses))
    tail[order] = np.diff(np.minimum(reached, p), prepend=0.0) / p
    return float(losses[order[min(int(np.searchsorted(reached, p)), len(order) - 1)]]), tail
