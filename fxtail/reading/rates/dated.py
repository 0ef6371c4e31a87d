"""A table's dated rows, without the notes around them."""

import re
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Dates
from fxtail.errors import InputError
from fxtail.reading.cells.dates import CLOCK_PATTERN, read_dates, seconds_of
from fxtail.reading.cells.labels import best_label, read_label
from fxtail.reading.cells.numbers import looks_like_number
from fxtail.reading.grid import TYPED, NoTableError, matches
from fxtail.reading.rates.columns import number_columns
from fxtail.reading.rates.layout import Layout
from fxtail.reading.rates.row_labels import daily_rows

_MAX_HEADING_LENGTH = 80
_EVENING_SECONDS = 20 * 3600


@dataclass(frozen=True)
class DatedTable:
    layout: Layout
    days: Dates
    clock: "pd.Series[str] | None"
    date_remark: str
    numeric: list[int]
    is_spilled: Bools
    """Rows with numbers beyond the header, as an unquoted 1,234 makes in a file with commas."""

    @property
    def is_newest_first(self) -> bool:
        known = self.days[~np.isnat(self.days)]
        return bool(len(known) and known[0] > known[-1])

    def only(self, rows: Bools) -> Self:
        layout = replace(self.layout, body=self.layout.body[rows])
        clock = None if self.clock is None else self.clock[rows]
        return replace(
            self, layout=layout, clock=clock, days=self.days[rows], is_spilled=self.is_spilled[rows]
        )


def _refuse_second_table(layout: Layout, row: "pd.Series[str]") -> None:
    label = best_label(row[row != ""], by_land=False)
    headings = [*layout.titles, *(cell for cells in layout.headers.values() for cell in cells)]
    if (
        label
        and label not in map(read_label, headings)
        and len(" ".join(row)) < _MAX_HEADING_LENGTH
    ):
        raise InputError(
            f"Line {row.name} seems to start a second table, of {label.pair}. "
            "Put each table in a file or sheet of its own."
        )


def _quote_rows(layout: Layout, days: Dates) -> Bools:
    """An undated row stays, to be quarantined, only if it looks like a quote gone wrong."""
    keep = ~np.isnat(days)
    if not keep.any():
        raise NoTableError("No date can be read. Check --date-order.")
    last_dated, undated = np.flatnonzero(keep)[-1], np.flatnonzero(~keep)
    date_at = list(layout.headers).index(layout.date_column)
    for position, cells in zip(undated, layout.body.iloc[undated].to_numpy().tolist(), strict=True):
        starts_as_date = cells.pop(date_at).lstrip(TYPED)[:1].isdigit()
        if any(map(looks_like_number, cells)):
            keep[position] = position < last_dated or starts_as_date
        elif position < last_dated:
            _refuse_second_table(layout, layout.body.iloc[position])
    return keep


def _beyond_header(layout: Layout, numeric: list[int]) -> list[int]:
    headed = [column for column, cells in layout.headers.items() if cells]
    is_possible = layout.grid.separator and headed and min(numeric) <= max(headed)
    return [column for column in numeric if is_possible and column > max(headed)]


def _clock_column(layout: Layout) -> "pd.Series[str] | None":
    for column in layout.headers:
        cells = layout.body[column]
        is_named = column != layout.date_column and layout.role(column) == "date"
        pattern = re.compile(CLOCK_PATTERN + r"|\d{6}" * is_named)
        if all(map(pattern.fullmatch, cells.head(20))):
            return cells
    return None


def _starts_the_evening_before(days: Dates, clock: "pd.Series[str]") -> Bools:
    """Which rows are daily candles that a broker has stamped with their start.

    The market's week opens on Sunday evening, so such stamps run from Sunday to Thursday.
    """
    no_row = np.zeros(len(days), dtype=bool)
    if clock.nunique() > 3:  # summer time shifts the hour; more times than that are intraday data
        return no_row
    seconds = seconds_of(clock).to_numpy()
    is_evening = seconds >= _EVENING_SECONDS
    if np.intersect1d(days[is_evening], days[~is_evening]).size > len(days) / 20:
        return no_row
    weekdays = pd.DatetimeIndex(days[is_evening]).day_of_week
    is_market_week = (weekdays == 6).sum() > 3 * weekdays.isin([4, 5]).sum()
    return is_evening if is_market_week else no_row


def dated_table(layout: Layout, date_order: str | None) -> DatedTable:
    layout = replace(layout, body=layout.body[daily_rows(layout)])
    dates = read_dates(layout.body[layout.date_column], date_order, layout.are_stamps)
    keep = _quote_rows(layout, dates.days)
    layout = replace(layout, body=layout.body[keep])

    numeric = number_columns(layout)
    extra = _beyond_header(layout, numeric)
    is_spilled = np.zeros(len(layout.body), dtype=bool)
    for column in extra:
        is_spilled |= matches(layout.body[column], r"[\d.]+")
    if is_spilled.mean() > 0.5:
        raise InputError(
            f"Line {layout.body.index[is_spilled][0]} has more values than the header has names, "
            "so a number may be split at its comma. Quote the numbers, or separate the columns "
            "with semicolons."
        )
    clock = _clock_column(layout)
    if clock is None and dates.clock is not None:
        clock = dates.clock[keep]
    numeric = [column for column in numeric if column not in extra]
    days, remark = dates.days[keep], dates.remark
    if clock is not None and (is_eve := _starts_the_evening_before(days, clock)).any():
        days = days + is_eve.astype("timedelta64[D]")
        remark = "candles that are stamped the evening before, each dated by the day it closes on"
    return DatedTable(layout, days, clock, remark, numeric, is_spilled)
