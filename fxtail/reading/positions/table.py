"""Find the table of positions in a sheet, and keep track of what has been made of its columns."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.errors import InputError, unknown_name
from fxtail.quotes.currencies import known_codes
from fxtail.reading.cells.labels import Certainty, read_label
from fxtail.reading.cells.numbers import looks_like_number, read_numbers
from fxtail.reading.cells.words import folded
from fxtail.reading.grid import TYPED, Grid, NoTableError, matches, sample_of, shown
from fxtail.reading.positions.options import PositionOptions
from fxtail.reading.positions.vocabulary import (
    is_money,
    minor_unit,
    says,
    side_of,
    spaced,
)

_TOP_ROWS = 200
_GARBLED = r"[^\x00-\x7f][£¥€]|[£¥€][^\x00-\x7f]"
"""A sign among other odd characters comes from a wrong encoding."""
_DASH = r"[-\u2013\u2014]"


def code_of(cell: str) -> str | None:
    if re.search(_GARBLED, cell):
        return None
    label = read_label(spaced(cell), by_land=False)
    return minor_unit(cell) or (
        label.currency if label and label.certainty == Certainty.CODE else None
    )


def code_or_letters(cell: str) -> str | None:
    """An unknown code is kept, to be named as a position that cannot be measured."""
    is_letters = re.fullmatch("[A-Za-z]{3}", cell) and not says(cell, "total", "net")
    return code_of(cell) or (cell.upper() if is_letters else None)


@dataclass
class Table:
    grid: Grid
    options: PositionOptions
    header: dict[int, str]
    body: pd.DataFrame
    titles: list[str]
    """What stands above the header."""
    used: set[int] = field(default_factory=set)
    said: list[str] = field(default_factory=list)
    """How it is understood, in phrases."""
    steady: dict[str, str] = field(default_factory=dict)
    """For a phrase that changes with the day's rows, what stays the same of it."""
    questions: list[str] = field(default_factory=list)
    """They are asked all at once."""

    @property
    def unused(self) -> list[int]:
        return [column for column in self.header if column not in self.used]

    @property
    def reading(self) -> tuple[str, ...]:
        """How it is understood, in phrases that are the same for each day's file of this kind."""
        phrases = [
            *(phrase for phrase in self.said if phrase not in self.steady),
            *self.steady.values(),
        ]
        return tuple(filter(None, dict.fromkeys(phrases)))

    def name(self, column: int) -> str:
        return repr(shown(self.header[column])) if self.header[column] else f"column {column + 1}"

    def argument(self, column: int) -> str:
        """The column as a flag would name it."""
        is_unique = self.header[column] and [*self.header.values()].count(self.header[column]) == 1
        return f'"{shown(self.header[column], 200)}"' if is_unique else str(column + 1)

    def column_named(self, name: str) -> int:
        found = [
            c
            for c, header in self.header.items()
            if folded(shown(header, 200)) == folded(name.strip())
        ]
        if len(found) > 1:
            numbers = " or ".join(str(column + 1) for column in found)
            raise InputError(f"Several columns are headed {name!r}. Give its number: {numbers}.")
        if found or (name.isdecimal() and int(name) - 1 in self.header):
            return found[0] if found else int(name) - 1
        names = [shown(header) or str(c + 1) for c, header in self.header.items()]
        raise unknown_name("column", name, names)

    def mostly(self, test: Callable[[str], object]) -> list[int]:
        """Of the unused columns, those in which at least half of the filled cells pass."""
        passes = {c: [bool(test(cell)) for cell in sample_of(self.body[c])] for c in self.unused}
        return [column for column, own in passes.items() if own and np.mean(own) >= 0.5]

    def distinct(self, column: int) -> list[str]:
        return [cell for cell in self.body[column].unique() if cell]

    def numbers(self, column: int) -> Floats:
        """An accountant's dash is zero. NaN where a cell is blank or no number."""
        cells = self.body[column]
        usual = "," if self.grid.separator == ";" else "."
        others = (self.body[c] for c in self.header if c != column and is_money(self.header[c]))
        values = read_numbers(cells, self.options.decimal, others, usual, are_rates=False).values
        return np.where(matches(cells, _DASH), 0.0, values)


def is_amount(cell: str) -> bool:
    return looks_like_number(cell) or re.fullmatch(_DASH, cell) is not None


def _is_header(row: list[str]) -> bool:
    return len(row) > 1 and any(says(cell, "currency", "book") or is_money(cell) for cell in row)


def _header_row(top: list[list[str]], options: PositionOptions) -> int:
    """The last row above the data that looks like one; -1 if there is none."""
    named = {folded(one) for one in (options.currency_column, *options.amount_columns) if one}
    filled = [list(filter(None, row)) for row in top]
    telling = [
        i for i, row in enumerate(filled) if _is_header(row) or named & set(map(folded, row))
    ]
    telling = [i for i in telling if not any(map(is_amount, filled[i]))] or telling
    full = [i for i, row in enumerate(filled) if len(row) > max(len(top[i]) / 2, 1)]
    return max(telling or full, default=-1)


def _first_position(rows: list[list[str]]) -> int | None:
    for at, row in enumerate(rows):
        is_header = any(says(cell, "currency") and not code_of(cell) for cell in row[:9])
        is_header &= not any(cell.upper() in known_codes() for cell in row)
        has_code = any(
            code_of(cell) or (not side_of(cell) and code_or_letters(cell)) for cell in row
        )
        if has_code and any(map(looks_like_number, row)) and not (is_header and not at):
            return at
    return None


def _with_broken_rows(rows: list[list[str]], first: int) -> int:
    """Where the positions begin, counting those whose amount is no number, which are no header."""
    coded = [at for at, cell in enumerate(rows[first]) if cell in known_codes()]
    while first > 1 and any(rows[first - 1][at] in known_codes() for at in coded):
        if not any(_is_header(list(filter(None, row))) for row in rows[: first - 1]):
            break
        first -= 1
    return first


def find_table(grid: Grid, options: PositionOptions) -> Table:
    cells = grid.cells
    rows = cells.head(_TOP_ROWS).to_numpy().tolist()
    if (first := _first_position(rows)) is None:
        raise NoTableError("No row has a currency and an amount. Give rows such as TRY,1000000.")
    head = _header_row(rows[: _with_broken_rows(rows, first)], options)
    names = rows[head] if head >= 0 else [""] * cells.shape[1]
    header = dict(zip(map(int, cells.columns), (name.lstrip(TYPED) for name in names), strict=True))
    above = rows[: head if head >= 0 else first]
    titles = [*grid.titles, *(" ".join(filter(None, row)).replace(TYPED, "") for row in above)]
    table = Table(grid, options, header, cells.iloc[head + 1 if head >= 0 else first :], titles)
    table.used.update(map(table.column_named, options.ignore_columns))
    return table
