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
from fxtail.reading.rates import accounting, checking
from fxtail.reading.rates.applier import apply_layout
from fxtail.reading.rates.cadence import PAIR_DAY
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
_FLAGS_OF_A_GUESS = ("pair", "column", "date_order", "decimal", "date_column", "units")


def _by_guess(grid: Grid, start: RatesLayout, options: ReadOptions) -> Applied:
    guess = guess_layout(grid, start, options)
    layout, notes = guess.layout, list(guess.notes)
    with with_draft(layout):
        # Applied first, since a refusal of the table matters more than a question about it.
        quotes, ledger = apply_layout(grid, layout, options.is_part)
        for question in guess.questions:
            if question.code == "which_base":
                flag = checking.likely_flag(quotes, options.reference)
                question.fields["hint"] = f" The ECB's rates suggest {flag}." if flag else ""
        if guess.questions:
            raise together(guess.questions)
        if not options.is_trusted:
            checks = checking.compared(layout, quotes, options.reference)
            if not options.pair and (pair := checking.turned_list(checks)):
                layout, quotes, ledger = _by_guess(grid, start, replace(options, pair=pair))
                ledger.notes.append(note("turned_list", pair=pair))
                return layout, quotes, ledger
            layout = checking.corrected(layout, checks, notes)
            if layout != guess.layout:
                quotes, ledger = apply_layout(grid, layout, options.is_part)
    ledger.notes += notes
    return layout, quotes, ledger


def _by_contract(grid: Grid, saved: RatesLayout, options: ReadOptions) -> Applied:
    layout = saved.with_flags(options.where, options.ignore_columns)
    opened = open_table(grid, layout)
    table, date_column = opened.table, opened.date_column
    for name in layout.columns:
        table.find(name)  # refuses a column that is gone
    if len(layout.date_columns) == 1:
        check_formats(table.distinct(date_column), layout.date_format, date_column)
    quotes, ledger = apply_layout(grid, layout, options.is_part)
    for number, rows in quotes.groupby("series"):
        column = layout.series[int(str(number))].column
        check_decimal(rows["text"][rows["rate"].isna()], rows["quote_date"], column)
    titled, first = label_of_table(table), layout.series[0]
    if titled and len(layout.series) == 1 and set(first.codes) != set(titled.pair):
        ledger.notes.append(note("other_pair_in_title", titled=titled.pair, pair=first.pair))
    if not (layout.trust or options.is_trusted):
        checks = checking.compared(layout, quotes, options.reference)
        checking.hold_to_layout(checks)
        ledger.notes += checking.remarks_on(checks)
    if overruled := [name for name in _FLAGS_OF_A_GUESS if getattr(options, name)]:
        ledger.notes.append(note("overruled", names=overruled))
    return layout, quotes, ledger


def read_table(grid: Grid, options: ReadOptions, layout: RatesLayout | None = None) -> Reading:
    """The table's quotes, read by `layout` if that has series, and else by a guess from it.

    The reading's source is empty unless the table shows who published it.
    """
    if layout and layout.series:
        layout, quotes, ledger = _by_contract(grid, layout, options)
        accounting.account_for_new_columns(grid, layout, ledger)
    else:
        layout, quotes, ledger = _by_guess(grid, layout or RatesLayout(), options)
        accounting.account_for_columns(RateClues(grid, layout, options), quotes, ledger)
    table, unused = quote_rows(grid, layout).table, accounting.unused_columns(grid, layout)
    seen = values_to_remember(table, [column for column in unused if table.role(column) is None])
    return Reading(
        layout.source or "",
        quotes.drop(columns=["position", "series"]).reset_index(drop=True).assign(file=grid.name),
        (accounting.description(grid, layout), *ledger.notes),
        has_labels=all(series.grounds.has_label for series in layout.series),
        layout=layout.changed(ignore=joined(layout.ignore, unused), seen=seen),
        ledger=ledger,
    )


def _refuse_two_fixings(readings: Sequence[Reading]) -> None:
    """Refuse two tables that often give one pair different rates on the same day."""
    for first, second in combinations(readings[:30], 2):
        tables = first.rows, second.rows
        left, right = (rows.drop_duplicates(PAIR_DAY) for rows in tables)
        both = left.merge(right, on=PAIR_DAY)
        clashes = both[(both["rate_x"] / both["rate_y"] - 1).abs() > 1e-9]
        for (base, currency), days in clashes.groupby(["base", "currency"]):
            sizes = (((t["base"] == base) & (t["currency"] == currency)).sum() for t in tables)
            if len(days) > max(min(sizes) / 4, 1):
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
        if has_labels and not reading.has_labels:  # --pair then picks among labelled tables
            notes.append(note("nameless_table", place=grid.name))
            continue
        remarks = [text.of(grid.name) for text in reading.notes]
        if options.is_part:
            remarks = [text for text in remarks if not isinstance(text, Doubt)]
        layout = reading.layout.changed(sheet=grid.part_name if sheets.has_several else None)
        readings.append(replace(reading, notes=tuple(remarks), layout=layout))
    with naming(name), offering_a_layout(bool(saved)):
        if not readings:
            raise sheets.likeliest_refusal()
        _refuse_two_fixings(readings)
    rest = (*readings[0].notes, *sheets.notes_on_the_rest(), *notes)
    return [replace(readings[0], notes=rest), *readings[1:]]
