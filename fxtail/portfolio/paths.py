"""What each amount gains on the simulated paths, in the currency that its entity counts in."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy import sparse

from fxtail.arrays import Floats, Ints
from fxtail.portfolio.items import payoffs
from fxtail.portfolio.market import Market
from fxtail.portfolio.scenarios import Gains, Scenarios

OPTION_FACTOR = "options"
"""Its steps are the options, one by one, where every other factor's are days."""
_ROUNDING = 1e-12
"""A net of so small a share of the largest amount is a perfect hedge."""


def factors(codes: "pd.Series[str]", counted_in: "pd.Series[str]", market: Market) -> list[str]:
    """Name what moves each amount: "TRY" against home, "TRY/USD" against the dollar, or ""."""

    def factor(code: str, unit: str) -> str:
        code, unit = market.followed(code), market.followed(unit)
        return "" if code == unit else code if unit == market.pivot else f"{code}/{unit}"

    pairs = list(zip(codes, counted_in, strict=True))
    return list(map({pair: factor(*pair) for pair in set(pairs)}.__getitem__, pairs))


def _netted(rows: pd.DataFrame, by: list[str]) -> "pd.Series[float]":
    """Return each group's net weight, with rounding errors zeroed so that a full hedge leaves none."""
    net = rows.groupby(by)["weight"].sum()
    return net.mask(net.abs() < _ROUNDING * rows["weight"].abs().max(), 0.0)


@dataclass(frozen=True)
class Paths:
    """The gains of each factor, on the days on which anything falls due in it.

    The methods take rows with a `factor`, a `step` and a `weight` in home money.
    """

    days: Mapping[str, Ints]
    gains: Mapping[str, Gains]
    count: int

    @classmethod
    def of(cls, scenarios: Scenarios, needs: Iterable[pd.DataFrame]) -> Self:
        """Simulate each `factor` on each `step` that any of the rows have."""
        rows = pd.concat([frame[["factor", "step"]] for frame in needs]).drop_duplicates()
        wanted = {str(name): np.unique(steps) for name, steps in rows.groupby("factor")["step"]}
        days = {
            code: np.unique(
                np.concatenate([[1], *(wanted[n] for n in wanted if code in n.split("/"))])
            )
            for code in scenarios.outlooks
        }
        paths, crosses = cls(days, scenarios.gains(days), scenarios.paths), {}
        for name in (name for name in wanted if "/" in name):
            gain, unit = (paths.on(code, wanted[name]) for code in name.split("/"))
            crosses[name] = (gain - unit) / (1 + unit)
        days |= {name: wanted[name] for name in crosses}
        return cls(days, {**paths.gains, **crosses}, paths.count)

    def on(self, factor: str, days: Ints | int) -> Gains:
        """Return a factor's gains after `days` quotes, as [day, path], or [path] for one day."""
        if factor not in self.gains:
            return np.zeros((*np.shape(days), self.count), np.float32)
        return self.gains[factor][np.searchsorted(self.days[factor], days)]

    def each(self, rows: pd.DataFrame) -> Gains:
        """Return each row's gain per unit of weight, as [row, path]."""
        gains = np.zeros((len(rows), self.count), np.float32)
        for factor, at in rows.groupby("factor").indices.items():
            gains[at] = self.on(str(factor), rows["step"].to_numpy()[at])
        return gains

    def exercised(self, legs: pd.DataFrame) -> Floats:
        """Return what each option's exercise would bring, as [option, path].

        `legs` has every option's first leg, and then every second one.
        """
        first, second = (
            leg["weight"].to_numpy()[:, None] * (1 + self.each(leg)) for leg in halves(legs)
        )
        return np.asarray(first + second)

    def with_options(self, legs: pd.DataFrame) -> Self:
        """Add each option's payoff, less its payoff at today's rates, per unit of its first leg."""
        if legs.empty:
            return self
        first, second = halves(legs)
        today = first["weight"].to_numpy() + second["weight"].to_numpy()
        gains = payoffs(first["product"], self.exercised(legs))
        gains -= payoffs(first["product"], today)[:, None]
        gains /= first["weight"].abs().to_numpy()[:, None]
        return replace(
            self,
            days={**self.days, OPTION_FACTOR: np.arange(len(first))},
            gains={**self.gains, OPTION_FACTOR: gains.astype(np.float32)},
        )

    def chances_of_exercise(self, legs: pd.DataFrame) -> "pd.Series[float]":
        """Return the share of paths on which each option is exercised, under its item's index."""
        first = halves(legs)[0]
        is_exercised = payoffs(first["product"], self.exercised(legs)) != 0
        return pd.Series(is_exercised.mean(axis=1), first.index)

    def shortfalls(self, rows: pd.DataFrame, by: str) -> tuple[list[str], Floats]:
        """Return the sorted values of column `by`, and their losses in home money as [group, path]."""
        names = pd.Index(sorted(set(rows[by])))
        losses = np.zeros((len(names), self.count))
        net = _netted(rows.assign(group=rows[by]), ["factor", "group", "step"]).reset_index()
        for factor, flows in net[net["factor"].isin(self.gains)].groupby("factor"):
            places = names.get_indexer(pd.Index(flows["group"]))
            groups, row = np.unique(places, return_inverse=True)
            gains = self.gains[str(factor)]
            column = np.searchsorted(self.days[str(factor)], flows["step"])
            weights = sparse.csr_array((flows["weight"], (row, column)), (len(groups), len(gains)))
            losses[groups] -= weights @ gains
        return list(names), losses

    def total(self, rows: pd.DataFrame) -> Floats:
        """Return the loss of all the rows together, on each path."""
        return np.asarray(self.shortfalls(rows.assign(all=""), "all")[1].sum(axis=0))

    def unit_losses(self, rows: pd.DataFrame, weights: Floats, choice: Ints) -> Floats:
        """Return each row's loss per unit of its weight, averaged over the paths.

        `weights` is [row, path], and `choice` gives the row of weights that each flow uses.
        """
        losses, means = np.zeros(len(rows)), sparse.csr_array(weights)
        for factor, at in rows.groupby("factor").indices.items():
            if factor in self.gains:
                used, row = np.unique(choice[at], return_inverse=True)
                column = np.searchsorted(self.days[str(factor)], rows["step"].to_numpy()[at])
                losses[at] = -(means[used] @ self.gains[str(factor)].T)[row, column]
        return losses


def halves(legs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the options' first legs, and their second ones."""
    return legs.iloc[: len(legs) // 2], legs.iloc[len(legs) // 2 :]
