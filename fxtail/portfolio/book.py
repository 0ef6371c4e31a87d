"""Positions valued in home money, and revalued exactly under any moves."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fxtail.arrays import Floats, Ints
from fxtail.portfolio.items import payoffs
from fxtail.portfolio.paths import halves

PAIR = ["currency", "functional_currency"]


@dataclass(frozen=True)
class Book:
    """The positions that can be measured, and the quoted currencies that move them."""

    positions: pd.DataFrame
    """The columns are book, currency, functional_currency, amount, value and option_value."""
    quoted: tuple[str, ...]
    """The currencies that move against the home one, in the order of the columns of moves."""
    follows: Mapping[str, str]
    """For each currency, the one whose moves it has. Only those in `quoted` move."""
    options: pd.DataFrame
    """The options' legs, as `Flows.options` has them."""

    @property
    def currencies(self) -> tuple[str, ...]:
        return tuple(self.follows)

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """Each currency against each functional one, with its net value and that of its options."""
        return self.positions.groupby(PAIR, as_index=False)[["value", "option_value"]].sum()

    @property
    def values(self) -> Floats:
        """What is at risk in each of `pairs`, with options by their chance of exercise."""
        return (self.pairs["value"] + self.pairs["option_value"]).to_numpy()

    @property
    def net_values(self) -> Floats:
        """What a small rise of each of `currencies` applies to, in home money."""
        held, counted_in = (np.eye(len(self.follows))[self._at(self.pairs[name])] for name in PAIR)
        return np.asarray(self.values @ (held - counted_in))

    def _at(self, codes: "pd.Series[str]") -> Ints:
        return pd.Index(self.currencies).get_indexer(pd.Index(codes))

    def spread(self, by_quoted: Floats) -> Floats:
        """Map [..., quoted] to [..., currencies], with zero for a currency that does not move."""
        columns = pd.Index(self.quoted).get_indexer(pd.Index(list(self.follows.values())))
        still = np.zeros((*by_quoted.shape[:-1], 1), by_quoted.dtype)
        return np.concatenate([by_quoted, still], axis=-1)[..., columns]

    def own_gains(self, gains: Floats, rows: pd.DataFrame) -> Floats:
        """Turn gains against home, [..., currencies], into each row's against its functional one."""
        gain, unit = (gains[..., self._at(rows[name])] for name in PAIR)
        return np.asarray((gain - unit) / np.maximum(1 + unit, 1e-9))

    def losses(self, gains: Floats) -> Floats:
        """Return the loss in each scenario of [scenario, currencies], with options by their payoffs.

        A gain that is NaN counts as none.
        """
        firm = np.nan_to_num(self.own_gains(gains, self.pairs)) @ self.pairs["value"].to_numpy()
        still = np.zeros((1, len(self.follows)))
        first, second = (
            leg["value"].to_numpy()
            * (1 + np.nan_to_num(self.own_gains(np.vstack([still, gains]), leg)))
            for leg in halves(self.options)
        )
        paid = payoffs(halves(self.options)[0]["product"], (first + second).T).sum(axis=0)
        return np.asarray(paid[0] - paid[1:] - firm)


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
