"""Dated amounts, placed on the paths' days."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from fxtail.arrays import Ints
from fxtail.errors import listed
from fxtail.portfolio.market import Market
from fxtail.portfolio.scenarios import LONGEST_PATH_DAYS

_YEAR_WEEKDAYS, _STEP_DAYS = 262, 5
"""Beyond a year, the paths are read once a week, which bounds their memory."""
_ROUNDING = 1e-12
"""A net of so small a share of the largest amount in its currency is a perfect hedge."""


def _on_the_grid(days: Ints) -> Ints:
    nearest = _STEP_DAYS * np.rint(days / _STEP_DAYS).astype(np.int64)
    return np.where(days > _YEAR_WEEKDAYS, nearest, days)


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
        last = np.busday_offset(as_of, LONGEST_PATH_DAYS, "backward")
        undated, overdue, far, beyond = (
            subset[subset["amount"] != 0]
            for subset in (
                foreign[foreign["due"].isna()],
                rows[due < as_of],
                rows[days > _YEAR_WEEKDAYS],
                rows[days > LONGEST_PATH_DAYS],
            )
        )
        notes = []
        if len(undated):
            notes.append(f"positions without a date, in {_named(undated)}, are left out")
        if len(overdue):
            notes.append(f"overdue flows in {_named(overdue)} count as spot, at the next quote")
        if len(far):
            notes.append(
                f"flows in {_named(far)} are due in over a year, and history cannot check figures so "
                "far out"
            )
        if len(beyond):
            notes.append(
                f"flows in {_named(beyond)} that are due as late as {due.max()} are carried only to "
                f"{last}, ten years ahead"
            )
        rates = {code: market.rate(code) for code in codes}
        placed = rows.assign(
            follows=rows["currency"].map({code: market.followed(code) for code in codes}),
            due=due.clip(np.busday_offset(as_of, 1, "backward"), last).astype("datetime64[s]"),
            day=_on_the_grid(days.clip(1, LONGEST_PATH_DAYS)),
            month=np.maximum(due, as_of).astype("datetime64[M]").astype("datetime64[s]"),
            value=rows["amount"] / rows["currency"].map(rates).astype(float),
        )
        missing = dated.loc[is_missing, ["book", "currency"]]
        return cls(placed.reset_index(drop=True), missing, tuple(notes))


def netted(rows: pd.DataFrame, by: list[str]) -> "pd.Series[float]":
    """Return each group's net value, with rounding errors zeroed so that a full hedge leaves nothing."""
    net = rows.groupby(by)["value"].sum()
    return net.mask(net.abs() < _ROUNDING * rows["value"].abs().max(), 0.0)
