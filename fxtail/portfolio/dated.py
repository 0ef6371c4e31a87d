"""Dated amounts, placed on the paths' days."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from fxtail.arrays import Dates, Ints
from fxtail.conventions import OPTIONS
from fxtail.errors import listed
from fxtail.portfolio.items import as_items, legs_of
from fxtail.portfolio.market import Market
from fxtail.portfolio.paths import OPTION_FACTOR, factors, halves
from fxtail.portfolio.scenarios import LONGEST_PATH_DAYS

_YEAR_WEEKDAYS, _STEP_DAYS = 262, 5
"""Beyond a year, the paths are read once a week, which bounds their memory."""


def _days(dates: "pd.Series[pd.Timestamp]") -> Dates:
    return dates.to_numpy().astype("datetime64[D]")


def _weekdays(rows: pd.DataFrame, as_of: np.datetime64) -> Ints:
    """Return the weekdays for which each row is at risk. A fixing or an expiry ends that."""
    return np.busday_count(as_of + 1, _days(rows["fixing"].fillna(rows["due"])) + 1)


def placed(legs: pd.DataFrame, market: Market, as_of: np.datetime64) -> pd.DataFrame:
    """Return dated legs with their factor, step and weight, and the month in which they fall due."""
    days, due = _weekdays(legs, as_of).clip(1, LONGEST_PATH_DAYS), _days(legs["due"])
    first, last = (np.busday_offset(as_of, step, "backward") for step in (1, LONGEST_PATH_DAYS))
    weekly = _STEP_DAYS * np.rint(days / _STEP_DAYS).astype(np.int64)
    return legs.assign(
        factor=factors(legs["currency"], legs["functional_currency"], market),
        step=np.where(days > _YEAR_WEEKDAYS, weekly, days),
        weight=legs["value"],
        due=due.clip(first, last).astype("datetime64[s]"),
        month=np.maximum(due, as_of).astype("datetime64[M]").astype("datetime64[s]"),
    )


def _notes(undated: pd.DataFrame, dated: pd.DataFrame, as_of: np.datetime64) -> Iterator[str]:
    def named(rows: pd.DataFrame) -> str:
        return listed(sorted(set(rows.loc[rows["amount"] != 0, "currency"])))

    days, due = _weekdays(dated, as_of), _days(dated["due"])
    if codes := named(undated):
        yield f"positions without a date, in {codes}, are left out"
    if codes := named(dated[due < as_of]):
        yield f"overdue flows in {codes} count as spot, at the next quote"
    if codes := named(dated[days > _YEAR_WEEKDAYS]):
        yield (
            f"flows in {codes} are due in over a year, and history cannot check figures so far out"
        )
    if codes := named(dated[days > LONGEST_PATH_DAYS]):
        last = np.busday_offset(as_of, LONGEST_PATH_DAYS, "backward")
        yield (
            f"flows in {codes} that are due as late as {due.max()} are carried only to {last}, "
            "ten years ahead"
        )


@dataclass(frozen=True)
class Flows:
    """The dated amounts that are foreign to their entities, and notes on how they were treated."""

    rows: pd.DataFrame
    """Those that can be measured, as `placed` gives them. An option is one row, of no amount."""
    options: pd.DataFrame
    """The options' legs, as `Paths.exercised` takes them."""
    missing: pd.DataFrame
    """The book of each flow that cannot be measured, and the currency that it lacks."""
    notes: tuple[str, ...]

    @classmethod
    def of(
        cls, amounts: pd.DataFrame, market: Market, as_of: np.datetime64 | None = None
    ) -> Self | None:
        """Place the items' dated amounts on their days, counted from `as_of` or else the market's.

        Return None if no amount has a date, other than home money that is counted as such.
        """
        legs, day = legs_of(as_items(amounts, market), market), as_of or market.as_of
        is_foreign = legs["currency"] != legs["functional_currency"]
        is_dated, is_option = legs["due"].notna(), legs["product"].isin(OPTIONS)
        is_measured = (legs["lacking"] == "") & legs["value"].notna()
        foreign = legs[is_foreign & is_dated]
        # An entity with flows only in its own currency is shown to have no risk.
        is_idle = (legs["currency"] != market.home) & ~legs["book"].isin(foreign["book"])
        idle = legs[is_idle & is_dated & is_measured].assign(amount=0.0, value=0.0)
        if foreign.empty and idle.empty:
            return None
        is_whole = is_measured.groupby(level=0).transform("all")
        options = placed(legs[is_option & is_whole], market, day)
        first = halves(options)[0]
        whole = first.assign(
            factor=OPTION_FACTOR,
            step=np.arange(len(first)),
            weight=first["weight"].abs(),
            amount=0.0,
            value=0.0,
        )
        firm = pd.concat([legs[is_foreign & is_dated & is_measured & ~is_option], idle])
        rows = pd.concat([placed(firm, market, day), whole], ignore_index=True)
        missing = foreign.loc[foreign["lacking"] != "", ["book", "lacking"]]
        notes = _notes(legs[is_foreign & ~is_dated], foreign[foreign["lacking"] == ""], day)
        return cls(rows, options, missing.rename(columns={"lacking": "currency"}), tuple(notes))
