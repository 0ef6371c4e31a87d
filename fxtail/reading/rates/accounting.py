"""Say how a table of rates was read, and account for each column that no series uses."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fxtail.errors import listed
from fxtail.reading.cells.dates import STAMP, order_of
from fxtail.reading.cells.labels import best_label
from fxtail.reading.doubts import structure_of, unseen_values
from fxtail.reading.filters import filtered_columns
from fxtail.reading.grid import Grid
from fxtail.reading.notes import FileLedger, Note, note
from fxtail.reading.rates.layout import RatesLayout
from fxtail.reading.rates.opening import QuoteRows, open_table, quote_rows
from fxtail.reading.rates.options import EACH
from fxtail.reading.rates.rules.clues import RateClues
from fxtail.reading.rates.rules.rate_column import could_be_the_rates

_HARMLESS = ("other", "open", "high", "low", "adjusted", "date")
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": ""}
_MARKS = {".": "decimal point", ",": "decimal comma"}
_LEAST_BARS = 5


def description(grid: Grid, layout: RatesLayout) -> Note:
    rows = quote_rows(grid, layout)
    parts = [rows.table.grid.remark, f"dates in {open_table(grid, layout).date_column!r}"]
    if STAMP in layout.date_format:
        parts.append("day numbers or Unix times, taken in UTC")
    elif not any("MMM" in name for name in layout.date_format):
        parts.append(_ORDERS[order_of(layout.date_format)])
    if layout.evening_is_next_day:
        parts.append(
            "candles that are stamped the evening before, each dated by the day it closes on"
        )
    elif rows.seconds is not None and STAMP not in layout.date_format:
        parts.append("each time's own date, in its own zone")
    series = []
    for own in layout.series:
        parts.append(_MARKS[own.decimal or layout.decimal])
        parts += (f"units in {name!r}" for name in (own.per_column, own.times_column) if name)
        amount = "" if own.per == own.times else f"{own.per / own.times:g} "
        series.append(f"{own.codes.currency} per {amount}{own.codes.base} in {own.column!r}")
    how = ", ".join(filter(None, dict.fromkeys(parts)))
    return note("understood", how=how, series=listed(list(dict.fromkeys(series))))


def unused_columns(grid: Grid, layout: RatesLayout) -> list[str]:
    opened = open_table(grid, layout)
    table = opened.table
    used = {opened.date_column, *map(table.find, layout.columns)}
    used |= {
        *filtered_columns(table, layout.where),
        *(c for n in layout.ignore for c in table.named(n)),
    }
    return [column for column in table.columns if column not in used]


def _still_bars(rows: QuoteRows, layout: RatesLayout) -> Iterator[Note]:
    table = rows.table
    for series in {own.column: own for own in layout.series}.values():
        column, decimal = table.find(series.column), series.decimal or layout.decimal
        label = best_label(table.headers[column])
        for other in (c for c in rows.numeric if table.role(c) == "open" and c != column):
            if table.role(column) in ("close", "rate") and best_label(table.headers[other]) in (
                None,
                label,
            ):
                opens, closes = (table.values(name, decimal)[-250:] for name in (other, column))
                is_known = ~np.isnan(opens + closes)
                if (
                    len(set(closes[is_known])) >= _LEAST_BARS
                    and (opens == closes)[is_known].mean() > 0.95
                ):
                    yield note("still_bars", close=column, open=other)


def _varies_in_a_series(rows: QuoteRows, quotes: pd.DataFrame, column: str) -> bool:
    """A column that only follows the label, as a currency's name does, says nothing more."""
    cells = rows.table.body[column].iloc[quotes["position"]]
    return bool((cells.groupby(quotes["series"].to_numpy()).nunique() > 1).any())


def account_for_columns(clues: RateClues, quotes: pd.DataFrame, ledger: FileLedger) -> None:
    """Enter a guess's unused columns. Whoever picks a column or a pair expects to lose the others."""
    rows, layout, pair = clues.rows, clues.layout, clues.options.pair
    is_picked = pair and EACH not in pair and layout.series[0].grounds.has_label
    is_chosen = bool(clues.options.column or is_picked)
    table, unused = rows.table, unused_columns(clues.grid, layout)
    ledger.notes += _still_bars(rows, layout)
    ledger.columns |= dict.fromkeys([*layout.ignore, *unused], "harmless")
    unused = [c for c in unused if table.role(c) not in _HARMLESS and table.distinct(c)]
    labels = {column: best_label(table.headers[column]) for column in table.columns}
    is_wide = any(labels[table.find(series.column)] for series in layout.series)
    lost = [
        c for c in unused if c in rows.numeric and not (table.role(c) or labels[c] or is_chosen)
    ]
    lost = lost if is_wide else []
    ledger.leave_columns("nameless_numbers", lost)
    unused = [column for column in unused if column not in lost]
    telling = [c for c in unused if table.distinct(c)[1:] or c in rows.numeric or labels[c]]
    ledger.leave_columns("not_used", telling)
    for column in telling:
        structure = structure_of(table, column)
        is_rival = structure == "numbers" and table.role(column) != "quote" and not is_chosen
        is_rival = is_rival and could_be_the_rates(clues, column)
        if (is_rival or structure == "kinds") and _varies_in_a_series(rows, quotes, column):
            values = table.distinct(column)[:12]
            code = "other_rates" if is_rival else "kinds"
            ledger.notes.append(
                note(code, column=column, values=values, example=f"{column}={values[0]}")
            )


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
