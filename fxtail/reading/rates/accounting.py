"""Account for each column that no series uses: it is harmless, named, or reason to refuse."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from fxtail.errors import InputError, listed
from fxtail.reading.cells.labels import best_label
from fxtail.reading.cells.numbers import is_missing
from fxtail.reading.cells.words import folded, role_of
from fxtail.reading.grid import sample_of, shown
from fxtail.reading.notes import Caution, Note
from fxtail.reading.rates.blocks import dated_columns
from fxtail.reading.rates.columns import values_of
from fxtail.reading.rates.dated import DatedTable
from fxtail.reading.rates.layout import Layout
from fxtail.reading.rates.options import MissingFlagError, ReadOptions

_HARMLESS = ("other", "open", "high", "low", "adjusted")
_MOST_KINDS, _LEAST_BARS = 8, 5
_PAIR_DAY = ["base", "currency", "quote_date"]


def kind_columns(table: DatedTable, used: Collection[int]) -> list[int]:
    """Those with a few words that take turns, such as buy and sell."""
    layout, dated = table.layout, dated_columns(table.layout.body)
    return [
        column
        for column in layout.headers
        if column not in (*table.numeric, *used, *dated)
        and 2 <= len(set(sample_of(layout.body[column]))) <= _MOST_KINDS
    ]


def rows_of_kind(table: DatedTable, name: str) -> tuple[DatedTable, bool]:
    """--column may name a kind of row, where no column has that name."""
    layout = table.layout
    if layout.column_named(name) is None:
        for column in kind_columns(table, ()):
            if (is_kind := (layout.body[column].map(folded) == folded(name)).to_numpy()).any():
                return table.only(is_kind), True
    return table, False


def _one_kind(
    layout: Layout, column: int, kinds: "pd.Series[str]", rows: pd.DataFrame, notes: list[Note]
) -> pd.DataFrame:
    names = list(kinds.unique())
    for role in ("close", "mid"):
        if len(chosen := [name for name in names if role_of(name) == role]) == 1:
            notes.append(
                Note(f"Of the kinds in {layout.heading(column)}, {shown(chosen[0])!r} was taken.")
            )
            return rows.iloc[np.flatnonzero(kinds == chosen[0])]
    raise MissingFlagError(
        f"Each day has several rates, which {layout.heading(column)} tells apart: "
        f"{listed([repr(shown(name)) for name in names])}. Give --column with one of those.",
        {"column": names[0]},
    )


def _refuse_jumps(layout: Layout, column: int, rows: pd.DataFrame) -> None:
    """A word that changes whenever the rate jumps must say a unit or a direction."""
    usable = rows[(rows["rate"] > 0) & np.isfinite(rows["rate"])]
    for _, own in usable.sort_values("quote_date").groupby(["base", "currency"]):
        moves = np.abs(np.diff(np.log(own["rate"].to_numpy())))
        is_switch = own["kind"].to_numpy()[1:] != own["kind"].to_numpy()[:-1]
        usual = np.median(moves[~is_switch]) if (~is_switch).any() else 0.0
        if is_switch.sum() >= 2 and np.quantile(moves[is_switch], 0.25) > max(10 * usual, 0.03):
            names = listed([repr(shown(name)) for name in own["kind"].unique()])
            raise InputError(
                f"The rate jumps whenever {layout.heading(column)} changes between {names}, which "
                "fxtail does not understand. Give --column with one of those, to read its rows alone."
            )


def with_one_kind_of_row(
    table: DatedTable, rows: pd.DataFrame, used: set[int], options: ReadOptions, notes: list[Note]
) -> pd.DataFrame:
    layout = table.layout
    for column in kind_columns(table, used):
        kinds = layout.body[column].iloc[rows["position"].to_numpy()].set_axis(rows.index)
        kinded = rows.assign(kind=kinds)
        clashes = len(rows.drop_duplicates([*_PAIR_DAY, "rate"])) - len(
            rows.drop_duplicates(_PAIR_DAY)
        )
        left = len(kinded.drop_duplicates([*_PAIR_DAY, "kind", "rate"])) - len(
            kinded.drop_duplicates([*_PAIR_DAY, "kind"])
        )
        if table.clock is None and clashes > len(rows) / 4 and left < clashes / 2:
            rows = _one_kind(layout, column, kinds, rows, notes)
            used.add(column)
        elif not options.is_trusted:
            _refuse_jumps(layout, column, kinded)
    return rows


def unused_columns(table: DatedTable, used: Collection[int], is_chosen: bool) -> list[Note]:
    """`is_chosen` if the user has picked the column or the pair, and so expects to lose others."""
    layout, lost, others = table.layout, [], []
    for column, headers in layout.headers.items():
        if column in (*used, layout.date_column) or layout.role(column) in _HARMLESS:
            continue
        cells = {cell for cell in sample_of(layout.body[column]) if not is_missing(cell)}
        if column in table.numeric and layout.role(column) is None and not is_chosen:
            lost.append(layout.heading(column))
        elif len(cells) > 1 or (cells and (column in table.numeric or best_label(headers))):
            others.append(layout.heading(column))
    is_wide = any(best_label(layout.headers[column]) for column in used)
    kind = Caution if is_wide else Note
    notes = [kind(f"Columns of numbers that name no currency were left out: {listed(lost, 12)}.")]
    return notes * bool(lost) + [Note(f"Not used: {listed(others, 12)}.")] * bool(others)


def still_bars(table: DatedTable, column: int) -> list[Note]:
    layout = table.layout
    if layout.role(column) not in ("close", "rate"):
        return []
    head = replace(layout, body=layout.body.tail(250))
    for other in table.numeric:
        is_twin = best_label(layout.headers[other]) in (None, best_label(layout.headers[column]))
        if layout.role(other) == "open" and is_twin:
            opens, closes = values_of(head, other), values_of(head, column)
            is_known = ~np.isnan(opens + closes)
            if (
                len(set(closes[is_known])) >= _LEAST_BARS
                and (opens == closes)[is_known].mean() > 0.95
            ):
                return [
                    Note(
                        f"{layout.heading(column)} always equals {layout.heading(other)}, so it may be "
                        "the day's first rate, and each move a day late."
                    )
                ]
    return []
