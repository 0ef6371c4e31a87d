"""A table as bare cells, whatever kind of file it came from."""

import functools
import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from decimal import Decimal
from itertools import chain, zip_longest
from typing import Any, NamedTuple, Self, TypeVar, cast

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Ints
from fxtail.reading.limits import MAX_COLUMNS, check_cells, check_columns
from fxtail.reading.refusals import CutOffError as CutOffError
from fxtail.reading.refusals import NoTableError as NoTableError
from fxtail.reading.refusals import NotDailyError as NotDailyError

TYPED = "\x01"
"""Marks a cell that the file itself typed as a number or a date, so that no dialect applies."""

TOP_ROWS = 200
"""Titles and headers are sought in this many rows."""
_SAMPLE_HEAD, _SAMPLE_SPREAD = 200, 200
F = TypeVar("F", bound=Callable[..., Any])


def as_cell(value: Any) -> str:
    """A workbook's or a document's value as text, marked if it is a number or a date."""
    if isinstance(value, str):
        return value
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).upper()
    if isinstance(value, int | float | Decimal):
        return TYPED + str(value).removesuffix(".0")
    if isinstance(value, date | datetime):
        return TYPED + value.isoformat()
    return value.isoformat() if isinstance(value, time) else str(value)


def remembered(function: F) -> F:
    """Cache a function's results in the `memo` of its first argument, a grid or a table."""

    @functools.wraps(function)
    def cached(owner: Any, *arguments: Hashable) -> Any:
        if (function, arguments) not in owner.memo:
            owner.memo[function, arguments] = function(owner, *arguments)
        return owner.memo[function, arguments]

    return cast(F, cached)


def _runs_through_days(row: list[str]) -> bool:
    """Whether a very wide row seems to hold dates. Parsing all of it would take too long."""
    some = row[MAX_COLUMNS // 2 : MAX_COLUMNS // 2 + 20]
    return bool(some) and all(
        re.search(r"\d[-/. ,]+\w+[-/. ,]+\d|\w \d+, \d{4}", cell) for cell in some
    )


class OpenEnd(NamedTuple):
    """The last cell of a text that stops with no line break."""

    column: int
    is_short: bool
    """Whether its line has fewer cells than the one above, or a quotation mark left open."""


@dataclass(frozen=True)
class Grid:
    """Trimmed text cells in numbered columns. The index is each row's line in the file."""

    name: str
    cells: pd.DataFrame
    separator: str = ""
    remark: str = ""
    """How the file was decoded."""
    titles: tuple[str, ...] = ()
    """Remarks that stood around the cells."""
    sheet: str = ""
    is_hidden: bool = False
    open_end: OpenEnd | None = None
    memo: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def from_columns(
        cls, name: str, columns: Sequence[Any], lines: Ints, separator: str = "", remark: str = ""
    ) -> Self:
        """Trim the cells, and drop the rows and columns that are empty."""
        check_columns(len(columns))
        trimmed = {
            index: pd.Series(column, dtype="str").fillna("").str.strip(" \t\r\n\xa0\ufeff\"'")
            for index, column in enumerate(columns)
        }
        cells = pd.DataFrame(trimmed, index=range(len(lines))).set_axis(lines)
        is_filled = (cells != "").to_numpy(dtype=bool)
        rows, kept = (np.flatnonzero(is_filled.any(axis=axis)) for axis in (1, 0))
        return cls(name, cells.iloc[rows, kept], separator, remark)

    @classmethod
    def from_rows(
        cls, name: str, rows: list[list[str]], lines: Ints, separator: str = "", remark: str = ""
    ) -> Self:
        """From rows of any lengths. A table that is too wide only by its dates is transposed."""
        width = max(map(len, rows), default=0)
        check_cells(len(rows), width)
        if width > MAX_COLUMNS:
            rows = [
                row[: max((i + 1 for i, cell in enumerate(row) if cell), default=0)] for row in rows
            ]
            width = max(map(len, rows))
        if width > MAX_COLUMNS >= len(rows) and any(map(_runs_through_days, rows[:20])):
            first = next(at for at, row in enumerate(rows) if _runs_through_days(row))
            turned = [list(row) for row in zip_longest(*rows[first:], fillvalue="")]
            grid = cls.from_rows(
                name, turned, np.arange(width) + 1, separator, f"{remark}, dates across the top"
            )
            return replace(grid, titles=tuple(cell for row in rows[:first] for cell in row if cell))
        check_columns(width)
        padded = (row if len(row) == width else row + [""] * (width - len(row)) for row in rows)
        cells = pd.array(list(chain.from_iterable(padded)), dtype="str")
        columns = [cells.take(np.arange(first, len(cells), width)) for first in range(width)]
        return cls.from_columns(name, columns, lines, separator, remark)

    @classmethod
    def from_records(
        cls, name: str, header: Sequence[str], rows: Sequence[Sequence[Any]], remark: str
    ) -> Self:
        cells = [list(header), *([as_cell(value) for value in row] for row in rows)]
        return cls.from_rows(name, cells, np.arange(len(cells)), remark=remark)

    @property
    def part_name(self) -> str:
        """The name of its sheet, or of its member of an archive or a document."""
        return self.sheet or self.name.rpartition(":")[2]

    @property
    def usual_decimal(self) -> str:
        """The decimal mark that its separator suggests."""
        return "," if self.separator == ";" else "."


def sample_of(cells: "pd.Series[str]") -> list[str]:
    """Filled cells from the top and from all along a column: enough to tell what it holds."""
    filled = np.flatnonzero(cells != "")
    step = max(len(filled) // _SAMPLE_SPREAD, 1)
    return cells.take(np.append(filled[:_SAMPLE_HEAD], filled[_SAMPLE_HEAD::step])).tolist()


def matches(cells: "pd.Series[str]", pattern: str) -> Bools:
    return cells.str.fullmatch(pattern).to_numpy(dtype=bool)
