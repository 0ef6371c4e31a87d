"""From a file's bytes to quotes: guess a layout for each table or load one, apply it, and check it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import pandas as pd

from fxtail.reading.cells.date_formats import check_formats
from fxtail.reading.cells.numbers import check_decimal
from fxtail.reading.doubts import values_to_remember
from fxtail.reading.grid import Grid
from fxtail.reading.layout import joined, with_draft
from fxtail.reading.layout_files import load_layouts
from fxtail.reading.notes import Doubt, FileLedger, Note, note
from fxtail.reading.rates import checking
from fxtail.reading.rates.accounting import (
    account_for_columns,
    account_for_new_columns,
    description,
    unused_columns,
)
from fxtail.reading.rates.applier import apply_layout
from fxtail.reading.rates.cut_off import cut_number, with_cut_named, without_last_number
from fxtail.reading.rates.layout import RatesLayout
from fxtail.reading.rates.opening import open_table, quote_rows
from fxtail.reading.rates.options import ReadOptions
from fxtail.reading.rates.result import Reading
from fxtail.reading.rates.rules import guess_layout
from fxtail.reading.rates.rules.clues import RateClues
from fxtail.reading.rates.rules.pairs import label_of_table
from fxtail.reading.rates.rules.tables import first_layouts
from fxtail.reading.refusals import Refusal, naming, together
from fxtail.reading.sheets import offering_a_layout, read_sheets

Applied = tuple[RatesLayout, pd.DataFrame, FileLedger]


def _by_guess(grid: Grid, start: RatesLayout, options: ReadOptions) -> Applied:
    guess = guess_layout(grid, start, options)
    layout, notes = guess.layout, list(guess.notes)
    with with_draft(layout):
        quotes, ledger = apply_layout(grid, layout, options.is_part)  # its refusal beats a question
        for question in guess.questions:
            if question.code == "which_base" and (
                flag := checking.likely_flag(quotes, options.reference)
            ):
                question.fields["hint"] = f" The ECB's rates suggest {flag}."
        if guess.questions:
            raise together(guess.questions)
        if not options.is_trusted:
            series = checking.compared(layout, quotes, options.reference)
            if not options.pair and (pair := checking.turned_list(series)):
                layout, quotes, ledger = _by_guess(grid, start, replace(options, pair=pair))
                ledger.notes.append(note("turned_list", pair=pair))
                return layout, quotes, ledger
            layout = checking.corrected(layout, series, notes)
            if layout != guess.layout:
                quotes, ledger = apply_layout(grid, layout, options.is_part)
    ledger.notes += notes
    return layout, quotes, ledger


def _by_contract(grid: Grid, saved: RatesLayout, options: ReadOptions) -> Applied:
    layout = saved.with_flags(options.where, options.ignore_columns)
    opened = open_table(grid, layout)
    for name in layout.columns:
        opened.table.find(name)
    if len(layout.date_columns) == 1:
        check_formats(
            opened.table.distinct(opened.date_column), layout.date_format, opened.date_column
        )
    quotes, ledger = apply_layout(grid, layout, options.is_part)
    for number, own in quotes.groupby("series"):
        check_decimal(
            own["text"][own["rate"].isna()],
            own["quote_date"],
            layout.series[int(str(number))].column,
        )
    titled = label_of_table(opened.table)
    if titled and len(layout.series) == 1 and set(layout.series[0].codes) != set(titled.pair):
        ledger.notes.append(
            note("other_pair_in_title", titled=titled.pair, pair=layout.series[0].pair)
        )
    if not (layout.trust or options.is_trusted):
        series = checking.compared(layout, quotes, options.reference)
        checking.hold_to_layout(series)
        ledger.notes += checking.remarks_on(series)
    given = ("pair", "column", "date_order", "decimal", "date_column", "units")
    if overruled := [name for name in given if getattr(options, name)]:
        ledger.notes.append(note("overruled", names=overruled))
    return layout, quotes, ledger


def read_table(grid: Grid, options: ReadOptions, layout: RatesLayout | None = None) -> Reading:
    """By `layout` if it has series, and else by guessing on from it.

    The reading's source is empty unless the table shows who published it.
    """
    start = layout or RatesLayout()
    layout, quotes, ledger = (_by_contract if start.series else _by_guess)(grid, start, options)
    if start.series:
        account_for_new_columns(grid, layout, ledger)
    else:
        account_for_columns(RateClues(grid, layout, options), quotes, ledger)
    table, unused = quote_rows(grid, layout).table, unused_columns(grid, layout)
    watched = [column for column in unused if table.role(column) is None]
    return Reading(
        layout.source or "",
        quotes.drop(columns=["position", "series"]).reset_index(drop=True).assign(file=grid.name),
        (description(grid, layout), *ledger.notes),
        has_labels=all(series.grounds.has_label for series in layout.series),
        layout=layout.changed(
            ignore=joined(layout.ignore, unused), seen=values_to_remember(table, watched)
        ),
        ledger=ledger,
    )


def _refuse_two_fixings(readings: Sequence[Reading]) -> None:
    """Two tables with different rates of one pair on the same days are two series."""
    keys = ["base", "currency", "quote_date"]
    for first, second in combinations(readings[:30], 2):
        both = first.rows.drop_duplicates(keys).merge(second.rows.drop_duplicates(keys), on=keys)
        clashes = both[(both["rate_x"] / both["rate_y"] - 1).abs() > 1e-9]
        for (base, currency), own in clashes.groupby(keys[:2]):
            size = min(
                ((r.rows["base"] == base) & (r.rows["currency"] == currency)).sum()
                for r in (first, second)
            )
            if len(own) > max(size / 4, 1):
                refusal = Refusal("two_fixings", pair=f"{base}{currency}")
                refusal.draft = first.layout
                raise refusal


def read_bytes(
    name: str, data: bytes, options: ReadOptions, saved: Sequence[RatesLayout] = ()
) -> list[Reading]:
    """A reading for each table. Without a layout, one that cannot be read is left out by name."""
    saved = saved or (load_layouts(options.layout, RatesLayout) if options.layout else ())

    def read(grid: Grid, layout: RatesLayout) -> Reading:
        cut = cut_number(grid, options.expects_line_break)
        reading = read_table(without_last_number(grid) if cut else grid, options, layout)
        reading = with_cut_named(reading, grid, cut) if cut else reading
        return replace(reading, has_line_break=bool(grid.separator) and not grid.open_end)

    sheets = read_sheets(name, data, options.sheet, saved, first_layouts, read)
    notes, readings = list[Note](), []
    has_labels = any(reading.has_labels for _, reading in sheets.results)
    for grid, reading in sheets.results:
        assert reading.layout
        if has_labels and not reading.has_labels:  # then --pair picks, and names nothing
            notes.append(note("nameless_table", place=grid.name))
            continue
        own = (
            text.of(grid.name)
            for text in reading.notes
            if not (options.is_part and isinstance(text, Doubt))
        )
        layout = reading.layout.changed(sheet=grid.part_name if sheets.has_several else None)
        readings.append(replace(reading, notes=tuple(own), layout=layout))
    with naming(name), offering_a_layout(bool(saved)):
        if not readings:
            raise sheets.likeliest_refusal()
        _refuse_two_fixings(readings)
    rest = (*readings[0].notes, *sheets.notes_on_the_rest(), *notes)
    return [replace(readings[0], notes=rest), *readings[1:]]
