"""Indicators from files: guess a layout for each table or load one, and apply it."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from fxtail.fundamentals.terms import RATE
from fxtail.reading.cells.date_formats import check_formats
from fxtail.reading.cells.numbers import check_decimal
from fxtail.reading.doubts import structure_of, unseen_values, values_to_remember
from fxtail.reading.files.unpacking import file_bytes, is_candidate
from fxtail.reading.filters import filtered_columns
from fxtail.reading.grid import Grid
from fxtail.reading.indicators.applier import MONTH, apply_layout, open_table
from fxtail.reading.indicators.layout import IndicatorsLayout
from fxtail.reading.indicators.naming import split_name
from fxtail.reading.indicators.rows import KEY, IndicatorReading
from fxtail.reading.indicators.rules import IndicatorClues, guess_layout, why_nothing
from fxtail.reading.indicators.subjects import OTHER, indicator_in
from fxtail.reading.layout import Guess, joined, with_draft
from fxtail.reading.layout_files import for_file, in_folder, load_layouts
from fxtail.reading.notes import Note, note
from fxtail.reading.rates.options import ReadOptions
from fxtail.reading.refusals import NoTableError, Refusal, naming, together
from fxtail.reading.sheets import Sheets, offering_a_layout, read_sheets
from fxtail.reading.table import Table, header_position


def _from_saved(
    grid: Grid, saved: IndicatorsLayout, options: ReadOptions
) -> Guess[IndicatorsLayout]:
    position = header_position(grid, [*saved.columns, *saved.ignore], saved.header_line)
    layout = saved.with_flags(options.where, options.ignore_columns)
    layout = layout.changed(header_line=int(grid.cells.index[position]))
    table, place = open_table(grid, layout), layout.month_column or "the header"
    if not layout.year_column:
        check_formats(table.distinct(MONTH), layout.date_format, place)
    is_other = indicator_in(" ".join(table.titles)) == OTHER
    return Guess(layout, notes=(note("other_measure_in_title"),) if is_other else ())


def _refuse_other_cadences(rows: pd.DataFrame) -> None:
    gaps = rows["month"].drop_duplicates().sort_values().diff().dt.days.dropna()
    if gaps.min() > 300:
        raise NoTableError("yearly_dates", count=len(gaps) + 1)
    distinct = rows.dropna(subset=["month", "value"]).drop_duplicates([*KEY, "value"])
    if len(repeated := distinct[distinct.duplicated(KEY)]) > len(distinct) / 5:
        raise Refusal("several_a_month", **{key: repeated[key].iloc[0] for key in KEY})


def _doubts(table: Table, layout: IndicatorsLayout, unused: list[str]) -> Iterator[Note]:
    """The doubts about unused columns. One that only follows the currency or indicator has none."""
    keys = [table.find(name) for name in (layout.indicator_column, layout.currency_column) if name]
    for column in unused:
        structure, values = structure_of(table, column), table.distinct(column)[:12]
        groups = table.body.groupby(keys)[column] if keys else None
        if structure == "numbers":
            yield note("new_column", column=column)
        elif structure == "kinds" and (groups is None or groups.nunique().max() > 1):
            yield note("kinds", column=column, values=values, example=f"{column}={values[0]}")
    for column, values in unseen_values(table, layout):
        yield note("new_values", column=column, values=values)


def _refuse_unreadable(rows: pd.DataFrame, clues: IndicatorClues) -> None:
    if rows.empty:
        raise why_nothing(clues)
    if clues.options.layout:
        for (indicator, code), series in rows.groupby(["indicator", "currency"]):
            unread = series["text"][series["value"].isna()]
            check_decimal(unread, series["month"], f"{indicator} of {code}")
    if rows.dropna(subset=["month", "value"]).empty:
        raise Refusal("nothing_readable", line=rows["line"].iloc[0], text=rows["text"].iloc[0])


def _description(rows: pd.DataFrame, layout: IndicatorsLayout) -> Note:
    kinds, codes = sorted(set(rows["indicator"])), sorted(set(rows["currency"]))
    span = f", {rows['month'].min():%Y-%m} to {rows['month'].max():%Y-%m}"
    how = "months across the top" if layout.months_across else f"months in {layout.month_column}"
    how += "; rates as units per dollar" if RATE in kinds else ""
    return note("indicators_read", kinds=kinds, codes=codes, span=span, how=how)


def _reading(grid: Grid, guess: Guess[IndicatorsLayout], clues: IndicatorClues) -> IndicatorReading:
    layout, table = guess.layout, clues.table
    with with_draft(layout):
        if guess.questions:
            raise together(guess.questions)
        rows, ledger = apply_layout(grid, layout)
        _refuse_unreadable(rows, clues)
        _refuse_other_cadences(rows)
    used = {MONTH, *filtered_columns(table, layout.where)}
    used.update(*map(table.named, (*layout.columns, *layout.ignore)))
    unused = [column for column in table.columns if column not in used and table.distinct(column)]
    ledger.leave_columns("not_used", unused)
    notes = [_description(rows, layout), *guess.notes, *ledger.notes]
    notes += _doubts(table, layout, unused)
    seen = values_to_remember(table, unused)
    saved = layout.changed(ignore=joined(layout.ignore, unused), seen=seen)
    return IndicatorReading(rows, tuple(n.of(grid.name) for n in dict.fromkeys(notes)), (saved,))


def read_indicators(name: str, options: ReadOptions) -> IndicatorReading:
    """The rows of a file or a folder. Without a layout, an unreadable table is left out by name."""
    told, path = split_name(name)
    saved = load_layouts(options.layout, IndicatorsLayout) if options.layout else ()

    def read(grid: Grid, layout: IndicatorsLayout) -> IndicatorReading:
        guess = _from_saved(grid, layout, options) if saved else guess_layout(grid, options, told)
        return _reading(grid, guess, IndicatorClues(grid, guess.layout, options, told))

    files = [path]
    if path.is_dir():
        files = sorted(
            f for f in path.rglob("*") if f.is_file() and is_candidate(f.relative_to(path))
        )
    every, layouts = Sheets[IndicatorReading](), dict[Path, list[IndicatorsLayout]]()
    for file in files:
        with naming(str(file)):
            data, file_layouts = file_bytes(file), for_file(saved, file)
        sheets = read_sheets(
            str(file), data, options.sheet, file_layouts, lambda _: [IndicatorsLayout()], read
        )
        layouts[file] = [
            reading.layouts[0].changed(sheet=grid.part_name if sheets.has_several else None)
            for grid, reading in sheets.results
        ]
        every.results += sheets.results
        every.refusals += sheets.refusals
        every.notes += sheets.notes
    if not every.results:
        with naming(str(path)), offering_a_layout(bool(saved)):
            raise every.likeliest_refusal()
    notes = [text for _, reading in every.results for text in reading.notes]
    notes += every.notes
    notes += (note("not_read", refusal=str(refusal)) for _, refusal in every.refusals)
    rows = pd.concat([reading.rows for _, reading in every.results], ignore_index=True)
    return IndicatorReading(rows, tuple(notes), in_folder(layouts))
