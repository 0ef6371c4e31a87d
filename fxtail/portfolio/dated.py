"""Dated amounts, placed on the paths' days."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from fxtail.errors import listed
from fxtail.models.shocks import MAX_HORIZON_DAYS
from fxtail.portfolio.market import Market

_ROUNDING = 1e-12
"""A net of so small a share of the largest amount in its currency is a perfect hedge."""


def _named(rows: pd.DataFrame) -> str:
    return listed(sorted(set(rows["currency"])))


@dataclass(frozen=True)
class Flows:
    """The dated amounts in foreign currencies, and notes on how they were treated."""

    rows: pd.DataFrame
    """The flows that can be measured: book, currency, follows, due, day, month, amount and value."""
    missing: pd.DataFrame
    """The book and currency of each flow that cannot be measured."""
    notes: tuple[str, ...]

    @classmethod
    def of(cls, flows: pd.DataFrame, market: Market) -> Self | None:
        """Value the dated flows and place each on its `day`, counted in weekdays from the market's.

        Return None if no amount in a foreign currency has a date.
        """
        foreign = flows[flows["currency"] != market.home]
        dated, as_of = foreign.dropna(subset="due"), market.as_of
        if dated.empty:
            return None
        codes = dated["currency"].unique()
        is_missing = dated["currency"].isin(list(filter(market.obstacle, codes)))
        rows = dated[~is_missing]
        due = rows["due"].to_numpy().astype("datetime64[D]")
        days = np.busday_count(as_of + 1, due + 1)
        last = np.busday_offset(as_of, MAX_HORIZON_DAYS, "backward")
        undated, overdue, beyond = (
            subset[subset["amount"] != 0]
            for subset in (
                foreign[foreign["due"].isna()],
                rows[due < as_of],
                rows[days > MAX_HORIZON_DAYS],
            )
        )
        notes = []
        if len(undated):
            notes.append(f"positions without a date, in {_named(undated)}, are left out")
        if len(overdue):
            notes.append(f"overdue flows in {_named(overdue)} count as spot, at the next quote")
        if len(beyond):
            notes.append(
                f"flows in {_named(beyond)} that are due as late as {due.max()} are carried only to "
                f"{last}, {MAX_HORIZON_DAYS} quotes ahead"
            )
        rates = {code: market.rate(code) for code in codes}
        placed = rows.assign(
            follows=rows["currency"].map({code: market.followed(code) for code in codes}),
            due=due.clip(np.busday_offset(as_of, 1, "backward"), last).astype("datetime64[s]"),
            day=days.clip(1, MAX_HORIZON_DAYS),
            month=np.maximum(due, as_of).astype("datetime64[M]").astype("datetime64[s]"),
            value=rows["amount"] / rows["currency"].map(rates).astype(float),
        )
        missing = dated.loc[is_missing, ["book", "currency"]]
        return cls(placed.reset_index(drop=True), missing, tuple(notes))


def netted(rows: pd.DataFrame, by: list[str]) -> "pd.Series[float]":
    """Return each group's net value, with rounding errors zeroed so that a full hedge leaves nothing."""
    net = rows.groupby(by)["value"].sum()
    return net.mask(net.abs() < _ROUNDING * rows["value"].abs().max(), 0.0)
