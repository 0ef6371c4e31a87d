"""The guesser of indicators: named rules, in the order in which they build a layout."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from typing import TypeVar

import numpy as np

from fxtail.fundamentals.terms import INDICATORS, RATE
from fxtail.reading.cells.date_formats import guess_month_formats
from fxtail.reading.cells.dates import STAMP, looks_like_stamp, month_number
from fxtail.reading.cells.names import country_named
from fxtail.reading.cells.numbers import guess_decimal, is_missing, looks_like_number
from fxtail.reading.cells.periods import frequency_of
from fxtail.reading.cells.words import is_of_publication
from fxtail.reading.grid import Grid, sample_of
from fxtail.reading.indicators.applier import (
    MONTH,
    VALUE,
    is_month,
    is_period,
    open_table,
    place_in,
    under_header,
)
from fxtail.reading.indicators.layout import IndicatorSeries, IndicatorsLayout
from fxtail.reading.indicators.subjects import OTHER, indicator_in, pair_in
from fxtail.reading.layout import Findings, Guess, follow_rules
from fxtail.reading.notes import note
from fxtail.reading.rates.options import ReadOptions
from fxtail.reading.refusals import NoTableError, Refusal
from fxtail.reading.table import Table

_HEAD_ROWS = 30
_PLAIN_VALUE = r"(?i)(?:obs[_ ]?)?values?|amount|index|level"
T = TypeVar("T")


def _share(cells: list[str], test: Callable[[str], object]) -> float:
    filled = [cell for cell in cells if not is_missing(cell)]
    return sum(bool(test(cell)) for cell in filled) / len(filled) if filled else 0.0


def _holds_values(cells: list[str]) -> bool:
    return _share(cells, looks_like_number) >= 0.5 or all(map(is_missing, cells))


def _holds_months(cells: list[str]) -> bool:
    if _share(cells, is_period) < 0.5 or not any(map(is_month, cells)):
        return False
    # A column of values can look like 2024.05 or 202405 by chance, but not nearly throughout.
    return _share(cells, looks_like_number) < 0.5 or _share(cells[1:], is_month) > 0.9


def _first(read: Callable[[str], T | None], texts: Iterable[str]) -> T | None:
    return next(filter(None, map(read, texts)), None)


@dataclass(frozen=True)
class IndicatorClues:
    grid: Grid
    layout: IndicatorsLayout
    options: ReadOptions
    told: str
    """What the user has written before the file's name, such as cpi:TRY."""

    @cached_property
    def table(self) -> Table:
        return open_table(self.grid, self.layout)

    @cached_property
    def values(self) -> list[str]:
        """The columns of numbers."""
        if self.layout.months_across:
            return [VALUE]
        return [column for column in self._others if _holds_values(self.table.sample(column))]

    @property
    def labels(self) -> list[str]:
        """The columns of words."""
        return [column for column in self._others if column not in self.values]

    @property
    def titles(self) -> list[str]:
        """The table's titles, the sheet's name and the file's."""
        path = self.grid.name.removesuffix(f":{self.grid.sheet}").rpartition(":")[2]
        return [*self.table.titles, self.grid.sheet, PurePath(path).stem]

    @property
    def _others(self) -> list[str]:
        names = [self.layout.month_column, self.layout.year_column, *self.layout.ignore]
        taken = {MONTH, *(self.table.find(name) for name in names if name)}
        return [column for column in self.table.columns if column not in taken]


def _months_in_header(grid: Grid, line: int) -> dict[str, object]:
    """The keys for a header that names months, or columns of years and months."""
    row = grid.cells[grid.cells.index == line].iloc[0].tolist()
    named = {cell.lower(): column for column, cell in zip(grid.cells.columns, row, strict=True)}
    if "year" in named and "month" in named:
        is_dated = grid.cells[named["month"]].loc[line:].str.contains(r"\d{4}").any()
        return {} if is_dated else {"year_column": "year", "month_column": "month"}
    if "year" in named and sum(bool(month_number(cell)) for cell in row) > 1:
        return {"year_column": "year", "months_across": True}
    for name in filter(named.__contains__, ("month", "period", "date")):
        if _share(sample_of(grid.cells[named[name]]), looks_like_stamp) >= 0.5:
            return {"month_column": name, "date_format": (STAMP,)}
    periods, below = list(filter(is_period, row)), grid.cells[grid.cells.index > line].iloc[0]
    if all(is_period(under) for cell, under in zip(row, below, strict=True) if cell in periods):
        return {}  # a row of data, with a day of publication
    spelled = [cell for cell in periods if is_month(cell) and not looks_like_number(cell)]
    is_across = len(spelled) > 1 or (len(periods) > 5 and all(map(is_month, periods)))
    return {"months_across": True} if is_across else {}


def _header_line(grid: Grid, month_column: int) -> int:
    """The line above the first month, or the one above that if a row of units stands between."""
    if not (first := int(np.argmax(grid.cells[month_column].map(is_period)))):
        raise Refusal("no_header")
    filled = (grid.cells.iloc[:first] != "").sum(axis=1).to_numpy()
    has_units_row = first > 1 and filled[-2] >= max(filled[-1], 2)
    return int(grid.cells.index[first - 2 if has_units_row else first - 1])


def months(clues: IndicatorClues) -> Findings:
    """Where the months are: in a header, or else in a column under one."""
    cells = clues.grid.cells
    for line in cells.index[:-1][:_HEAD_ROWS]:
        if keys := _months_in_header(clues.grid, line):
            yield {"header_line": int(line), **keys}
            return
    samples = {int(column): sample_of(cells[column]) for column in cells.columns}
    if not (dated := [column for column in samples if _holds_months(samples[column])]):
        raise NoTableError("no_months")
    line = _header_line(clues.grid, dated[0])
    table = under_header(clues.grid, line)
    names = [table.find(f"column {column + 1}") for column in dated]
    ignored = list(map(table.find, clues.layout.ignore))
    names = [name for name in names if name not in ignored and not is_of_publication(name)] or names
    yield {"header_line": line, "month_column": names[0]}
    if len(names) > 1 and not any(looks_like_number(samples[column][-1]) for column in dated[1:]):
        yield Refusal("which_months", columns=names)


def date_format(clues: IndicatorClues) -> Findings:
    if STAMP not in clues.layout.date_format:
        cells = clues.table.distinct(MONTH)
        dates = [cell for cell in cells if not frequency_of(cell) or cell.count("-") > 1]
        yield {"date_format": guess_month_formats(dates, clues.options.date_order)}


def columns_of_names(clues: IndicatorClues) -> Findings:
    """The columns of words that name the most indicators, and the most currencies or countries."""

    def best(test: Callable[[str], object]) -> str | None:
        def count(column: str) -> int:
            return int(clues.table.rows_where(column, lambda c: test(place_in(c, column))).sum())

        return max(filter(count, clues.labels), key=count, default=None)

    yield {
        "indicator_column": best(lambda text: indicator_in(text) in INDICATORS),
        "currency_column": best(lambda text: pair_in(text) or country_named(text)),
    }


def other_measures(clues: IndicatorClues) -> Findings:
    """Rows that a unit or a measure marks as a rate of change, or the like, are left out."""
    layout, table = clues.layout, clues.table
    is_named = clues.told or layout.indicator_column
    if not is_named and indicator_in(" ".join(table.titles)) == OTHER:
        raise NoTableError("no_levels")
    filters = []
    for column in (column for column in clues.labels if column not in layout.columns):
        others = [cell for cell in table.distinct(column) if indicator_in(cell) == OTHER]
        if table.body[column].isin(others).all():
            raise NoTableError("no_levels")
        filters += [f"{column}!={cell}" for cell in others]
    yield {"where": (*layout.where, *filters)}


def _series_of(clues: IndicatorClues, column: str) -> IndicatorSeries | str:
    """The column's series, or the code of the note that says why it is none."""
    layout, header, is_only = clues.layout, clues.table.header(column), len(clues.values) == 1
    told, pair = pair_in(clues.told) if is_only else None, pair_in(header)
    if told and not (
        pair and not told.base and told.currency in pair
    ):  # a header's direction stands
        pair = told
    pair = None if layout.currency_column else pair
    indicator = None if layout.indicator_column else indicator_in(header)
    unknown = "no_own_currency" if country_named(header) else "not_understood"
    if not (indicator or pair or is_only or re.fullmatch(_PLAIN_VALUE, header)):
        return unknown
    if not layout.indicator_column:
        indicator = indicator or indicator_in(clues.told) or (RATE if pair and pair.base else None)
        if (indicator := indicator or _first(indicator_in, clues.titles)) not in INDICATORS:
            return "no_indicator"
    if not layout.currency_column:
        if not pair and (is_only or not country_named(header)):
            pair = _first(pair_in, [clues.told, *clues.titles])
        if not pair:
            return unknown
    keys = {"indicator": indicator, "currency": pair and str(pair)}
    return IndicatorSeries.model_validate({"column": column, **keys})


def series(clues: IndicatorClues) -> Findings:
    """What each column of numbers holds, and its decimal mark."""
    body, given, usual = clues.table.body, clues.options.decimal, clues.grid.usual_decimal
    marks, lost = {}, {}
    for column in clues.values:
        outcome = _series_of(clues, column)
        if isinstance(outcome, IndicatorSeries):
            others = (body[other] for other in clues.values if other != column)
            marks[outcome] = given or guess_decimal(body[column], others, usual, are_rates=True)
        elif clues.table.distinct(column):
            lost[column] = outcome
    decimal = next(filter(None, marks.values()), usual)
    chosen = (s.changed(decimal=None if mark == decimal else mark) for s, mark in marks.items())
    yield {"decimal": decimal, "series": tuple(chosen), "ignore": (*clues.layout.ignore, *lost)}
    for code in dict.fromkeys(lost.values()):
        yield note(code, names=sorted(column for column in lost if lost[column] == code))


def why_nothing(clues: IndicatorClues) -> Refusal:
    """The refusal of a table whose layout gives no rows."""
    clues = replace(clues, layout=clues.layout.changed(ignore=()))
    if not clues.values:
        return NoTableError("no_values")
    headers = list(map(clues.table.header, clues.values))
    said = _first(indicator_in, [clues.told, *headers, *clues.titles])
    cells = (cell for column in clues.labels for cell in clues.table.distinct(column))
    if OTHER in (said, *map(indicator_in, (*headers, *cells))):
        return NoTableError("no_levels")
    return Refusal("no_currency" if said or clues.layout.indicator_column else "which_indicator")


RULES = (months, date_format, columns_of_names, other_measures, series)


def guess_layout(grid: Grid, options: ReadOptions, told: str) -> Guess[IndicatorsLayout]:
    start = IndicatorsLayout(where=tuple(options.where), ignore=tuple(options.ignore_columns))
    return follow_rules(RULES, start, lambda layout: IndicatorClues(grid, layout, options, told))
