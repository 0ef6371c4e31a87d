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
    line = grid.cells.index[
        header_position(grid, [*saved.columns, *saved.ignore], saved.header_line)
    ]
    layout = saved.with_flags(options.where, options.ignore_columns).changed(header_line=int(line))
    if not layout.year_column:
        check_formats(
            open_table(grid, layout).distinct(MONTH),
            layout.date_format,
            layout.month_column or "the header",
        )
    is_other = indicator_in(" ".join(open_table(grid, layout).titles)) == OTHER
    return Guess(layout, notes=(note("other_measure_in_title"),) if is_other else ())


def _refuse_other_cadences(rows: pd.DataFrame) -> None:
    gaps = rows["month"].drop_duplicates().sort_values().diff().dt.days.dropna()
    if gaps.min() > 300:
        raise NoTableError("yearly_dates", count=len(gaps) + 1)
    distinct = rows.dropna(subset=["month", "value"]).drop_duplicates([*KEY, "value"])
    if len(repeated := distinct[distinct.duplicated(KEY)]) > len(distinct) / 5:
        raise Refusal("several_a_month", **{key: repeated[key].iloc[0] for key in KEY})


def _doubts(table: Table, layout: IndicatorsLayout, unused: list[str]) -> Iterator[Note]:
    """A column that only follows the currency and the indicator, as a code does, is none."""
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


def _reading(grid: Grid, guess: Guess[IndicatorsLayout], clues: IndicatorClues) -> IndicatorReading:
    layout, table = guess.layout, clues.table
    with with_draft(layout):
        if guess.questions:
            raise together(guess.questions)
        rows, ledger = apply_layout(grid, layout)
        if rows.empty:
            raise why_nothing(clues)
        if clues.options.layout:
            check_decimal(
                rows["text"][rows["value"].isna()], rows["month"], layout.series[0].column
            )
        if rows.dropna(subset=["month", "value"]).empty:
            raise Refusal("nothing_readable", line=rows["line"].iloc[0], text=rows["text"].iloc[0])
        _refuse_other_cadences(rows)
    used = {MONTH, *filtered_columns(table, layout.where)}
    used |= {column for name in (*layout.columns, *layout.ignore) for column in table.named(name)}
    unused = [column for column in table.columns if column not in used and table.distinct(column)]
    ledger.leave_columns("not_used", unused)
    months, kinds = rows["month"].dropna(), sorted(set(rows["indicator"]))
    span = f", {months.min():%Y-%m} to {months.max():%Y-%m}" if len(months) else ""
    how = "months across the top" if layout.months_across else f"months in {layout.month_column}"
    how += "; rates as units per dollar" if RATE in kinds else ""
    read = note(
        "indicators_read", kinds=kinds, codes=sorted(set(rows["currency"])), span=span, how=how
    )
    notes = dict.fromkeys([read, *guess.notes, *ledger.notes, *_doubts(table, layout, unused)])
    contract = layout.changed(
        ignore=joined(layout.ignore, unused), seen=values_to_remember(table, unused)
    )
    return IndicatorReading(rows, tuple(text.of(grid.name) for text in notes), (contract,))


def read_indicators(name: str, options: ReadOptions) -> IndicatorReading:
    """Of a file or a folder. Without a layout, a part that cannot be read is left out by name."""
    told, path = split_name(name)
    saved = load_layouts(options.layout, IndicatorsLayout) if options.layout else ()

    def read(grid: Grid, layout: IndicatorsLayout) -> IndicatorReading:
        guess = _from_saved(grid, layout, options) if saved else guess_layout(grid, options, told)
        return _reading(grid, guess, IndicatorClues(grid, guess.layout, options, told))

    files = (
        sorted(f for f in path.rglob("*") if is_candidate(f.relative_to(path)))
        if path.is_dir()
        else [path]
    )
    every, layouts = Sheets[IndicatorReading](), dict[Path, list[IndicatorsLayout]]()
    for file in files:
        with naming(str(file)):
            data, own = file_bytes(file), for_file(saved, file)
        sheets = read_sheets(
            str(file), data, options.sheet, own, lambda _: [IndicatorsLayout()], read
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
    notes += [
        *every.notes,
        *(note("not_read", refusal=str(refusal)) for _, refusal in every.refusals),
    ]
    rows = pd.concat([reading.rows for _, reading in every.results], ignore_index=True)
    return IndicatorReading(rows, tuple(notes), in_folder(layouts))
