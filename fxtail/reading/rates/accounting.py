"""Say how a table of rates was read, and account for each column that no series uses."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fxtail.errors import listed
from fxtail.reading.cells.dates import STAMP, order_of
from fxtail.reading.doubts import structure_of, unseen_values
from fxtail.reading.filters import filtered_columns
from fxtail.reading.grid import Grid
from fxtail.reading.notes import FileLedger, Note, note
from fxtail.reading.rates.layout import RatesLayout
from fxtail.reading.rates.opening import open_table, quote_rows
from fxtail.reading.rates.options import EACH
from fxtail.reading.rates.rules.clues import RateClues
from fxtail.reading.rates.rules.rate_column import could_be_the_rates

_HARMLESS = ("other", "open", "high", "low", "adjusted", "date")
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": ""}
_MARKS = {".": "decimal point", ",": "decimal comma"}
_LEAST_BARS = 5


def _how_dated(layout: RatesLayout, has_times: bool) -> Iterator[str]:
    are_stamps = STAMP in layout.date_format
    if are_stamps:
        yield "day numbers or Unix times, taken in UTC"
    elif not any("MMM" in name for name in layout.date_format):
        yield _ORDERS[order_of(layout.date_format)]
    if layout.evening_is_next_day:
        yield "candles that are stamped the evening before, each dated by the day it closes on"
    elif has_times and not are_stamps:
        yield "each time's own date, in its own zone"


def description(grid: Grid, layout: RatesLayout) -> Note:
    """The note that says how the dates, the numbers and each series were understood."""
    rows, meanings = quote_rows(grid, layout), []
    parts = [rows.table.grid.remark, f"dates in {open_table(grid, layout).date_column!r}"]
    parts += _how_dated(layout, has_times=rows.seconds is not None)
    for series in layout.series:
        parts.append(_MARKS[series.decimal or layout.decimal])
        parts += (f"units in {name!r}" for name in (series.per_column, series.times_column) if name)
        base, currency = series.codes
        amount = "" if series.per == series.times else f"{series.per / series.times:g} "
        meanings.append(f"{currency} per {amount}{base} in {series.column!r}")
    how = ", ".join(filter(None, dict.fromkeys(parts)))
    return note("understood", how=how, series=listed(list(dict.fromkeys(meanings))))


def unused_columns(grid: Grid, layout: RatesLayout) -> list[str]:
    opened = open_table(grid, layout)
    table = opened.table
    used = {opened.date_column, *map(table.find, layout.columns)}
    used.update(filtered_columns(table, layout.where), *map(table.named, layout.ignore))
    return [column for column in table.columns if column not in used]


def _still_bars(clues: RateClues) -> Iterator[Note]:
    """A note for each column of closes that nearly always equals its column of opens."""
    table = clues.table
    open_columns = [column for column in clues.rows.numeric if table.role(column) == "open"]
    for series in {series.column: series for series in clues.layout.series}.values():
        close, decimal = table.find(series.column), series.decimal or clues.layout.decimal
        for column in open_columns:
            is_same_pair = clues.label(column) in (None, clues.label(close))
            if is_same_pair and table.role(close) in ("close", "rate"):
                opens, closes = (table.values(name, decimal)[-250:] for name in (column, close))
                is_known = ~np.isnan(opens + closes)
                has_moved = len(set(closes[is_known])) >= _LEAST_BARS
                if has_moved and (opens == closes)[is_known].mean() > 0.95:
                    yield note("still_bars", close=close, open=column)


def _doubt_about(clues: RateClues, quotes: pd.DataFrame, column: str) -> Iterator[Note]:
    """A doubt if the unused column could hold the rates, or could tell kinds of row apart."""
    structure = structure_of(clues.table, column)
    is_candidate = structure == "numbers" and clues.table.role(column) != "quote"
    is_rival = is_candidate and not _user_has_chosen(clues) and could_be_the_rates(clues, column)
    if is_rival or structure == "kinds":
        # A column that only follows the label, as a currency's name does, says nothing more.
        cells = clues.table.body[column].iloc[quotes["position"]]
        if (cells.groupby(quotes["series"].to_numpy()).nunique() > 1).any():
            code, values = "other_rates" if is_rival else "kinds", clues.table.distinct(column)[:12]
            yield note(code, column=column, values=values, example=f"{column}={values[0]}")


def _user_has_chosen(clues: RateClues) -> bool:
    """Whether a flag picks a column or a pair. Whoever gives one expects to lose the others."""
    pair = clues.options.pair
    picks_pair = pair and EACH not in pair and clues.layout.series[0].grounds.has_label
    return bool(clues.options.column or picks_pair)


def account_for_columns(clues: RateClues, quotes: pd.DataFrame, ledger: FileLedger) -> None:
    """Enter the columns that a guessed layout does not use, with a doubt where one could matter."""
    table, layout, numeric = clues.table, clues.layout, clues.rows.numeric
    unused = unused_columns(clues.grid, layout)
    ledger.notes += _still_bars(clues)
    ledger.columns |= dict.fromkeys([*layout.ignore, *unused], "harmless")
    unused = [c for c in unused if table.role(c) not in _HARMLESS and table.distinct(c)]
    is_wide = any(clues.label(table.find(series.column)) for series in layout.series)
    if is_wide and not _user_has_chosen(clues):
        nameless = [c for c in unused if c in numeric and not (table.role(c) or clues.label(c))]
        ledger.leave_columns("nameless_numbers", nameless)
        unused = [column for column in unused if column not in nameless]
    telling = [c for c in unused if len(table.distinct(c)) > 1 or c in numeric or clues.label(c)]
    ledger.leave_columns("not_used", telling)
    for column in telling:
        ledger.notes += _doubt_about(clues, quotes, column)


def account_for_new_columns(grid: Grid, layout: RatesLayout, ledger: FileLedger) -> None:
    """Under a saved layout, a new column of numbers or kinds is a doubt, and so is a new value."""
    rows = quote_rows(grid, layout)
    table, new = rows.table, list(filter(rows.table.distinct, unused_columns(grid, layout)))
    ledger.columns |= dict.fromkeys(layout.ignore, "ignored")
    ledger.leave_columns("not_used", new)
    doubtful = (column for column in new if column in rows.numeric or structure_of(table, column))
    ledger.notes += (note("new_column", column=column) for column in doubtful)
    for column, values in unseen_values(table, layout):
        ledger.notes.append(note("new_values", column=column, values=values))
