"""A grid's rows under their header, with a name for each column that a person can type."""

import functools
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Floats
from fxtail.reading.cells.dates import DATE_IN_TEXT
from fxtail.reading.cells.numbers import parse_numbers
from fxtail.reading.cells.series_ids import identify
from fxtail.reading.cells.words import folded, role_of
from fxtail.reading.grid import TOP_ROWS, Grid, remembered, sample_of
from fxtail.reading.messages import shown
from fxtail.reading.refusals import Refusal, unknown


@functools.lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """The text as it is compared with what a user typed: without case, accents or extra spaces."""
    return folded(shown(" ".join(text.split()), 200)).strip()


def _names(headers: Mapping[int, tuple[str, ...]]) -> list[str]:
    """A header cell that no other column has; or else all of its cells, numbered if need be."""
    counts = Counter(cell for cells in headers.values() for cell in set(map(plain, cells)))
    names, taken = [], Counter[str]()
    for number, cells in headers.items():
        unique = [cell for cell in cells if counts[plain(cell)] == 1]
        best = [cell for cell in unique if identify(cell)] or unique
        name = best[0] if best else " / ".join(reversed(cells[:3]))
        name = shown(" ".join(name.split()), 200) or f"column {number + 1}"
        taken[plain(name)] += 1
        names.append(name if taken[plain(name)] == 1 else f"{name} #{taken[plain(name)]}")
    return names


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    """Where it came from, without the cells."""
    headers: Mapping[str, tuple[str, ...]]
    """By column, its header cells, with the one nearest to the rows first."""
    numbers: Mapping[str, int]
    """By column, its place in the file, from 1."""
    body: pd.DataFrame
    """The cells under the header. The index is each row's line."""
    titles: tuple[str, ...]
    memo: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(
        cls,
        grid: Grid,
        headers: Mapping[int, tuple[str, ...]],
        body: pd.DataFrame,
        titles: Iterable[str],
    ) -> Self:
        """`headers` and `body` have the grid's column numbers, in the same order."""
        names = _names(headers)
        return cls(
            replace(grid, cells=pd.DataFrame()),
            dict(zip(names, headers.values(), strict=True)),
            {name: number + 1 for name, number in zip(names, headers, strict=True)},
            body.set_axis(names, axis=1),
            (*grid.titles, *titles),
        )

    @property
    def columns(self) -> list[str]:
        return list(self.headers)

    def header(self, column: str) -> str:
        """The column's header cells as one text; empty if it has none."""
        return " ".join(reversed(self.headers[column]))

    @remembered
    def role(self, column: str) -> str | None:
        """What a column of a table of rates holds, going by its header."""
        return next(filter(None, map(role_of, self.headers[column][:3])), None)

    @remembered
    def sample(self, column: str) -> list[str]:
        """Some hundreds of its filled cells."""
        return sample_of(self.body[column])

    @remembered
    def distinct(self, column: str) -> list[str]:
        """Its different filled cells, in their order."""
        return [cell for cell in self.body[column].unique().tolist() if cell]

    @remembered
    def values(self, column: str, decimal: str) -> Floats:
        """Its numbers, with NaN where there is none."""
        return parse_numbers(self.body[column], decimal)

    def is_mostly(self, column: str, test: Callable[[str], object]) -> bool:
        """Whether at least half of the filled cells pass the test."""
        sample = self.sample(column)
        return 0 < len(sample) <= 2 * sum(bool(test(cell)) for cell in sample)

    def rows_where(self, column: str, test: Callable[[str], object]) -> Bools:
        """For each row, whether its cell passes the test."""
        passing = [cell for cell in ("", *self.distinct(column)) if test(cell)]
        return self.body[column].isin(passing).to_numpy()

    def only(self, rows: Bools) -> Self:
        return self if rows.all() else replace(self, body=self.body[rows])

    def with_column(self, name: str, header: str, cells: "pd.Series[str]") -> Self:
        """With a column that is made from others, or with new cells for one that it has."""
        headers, body = {name: (header,), **self.headers}, self.body.assign(**{name: cells})
        return replace(self, headers={column: headers[column] for column in body}, body=body)  # type: ignore[index,misc]

    def named(self, name: str) -> list[str]:
        """The columns that a user or a layout may mean by that name, header cell or number."""
        wanted, undated = plain(name), plain(re.sub(DATE_IN_TEXT, "", name))
        cells = {column: set(map(plain, texts)) for column, texts in self.headers.items()}
        tests: list[Callable[[str], object]] = [
            lambda column: wanted == plain(column),
            lambda column: set(wanted.split(" / ")) <= cells[column],
            lambda column: wanted.removeprefix("column ") == str(self.numbers.get(column)),
            # A header may carry the day of the export.
            lambda column: undated and undated == plain(re.sub(DATE_IN_TEXT, "", column)),
        ]
        return next(filter(None, (list(filter(test, self.columns)) for test in tests)), [])

    def find(self, name: str, is_typed: bool = False) -> str:
        """The one column of that name. A name that `is_typed` in a flag must not fit a second."""
        columns = self.named(name)
        if is_typed:
            columns += [twin for first in columns[:1] for twin in self.named(f"{first} #2")]
        if len(columns) > 1:
            numbers = " or ".join(str(self.numbers[column]) for column in columns)
            raise Refusal("several_columns", name=name, numbers=numbers)
        if not columns:
            raise unknown("column", name, [column for column in self.columns if column[0] != "("])
        return columns[0]


def header_position(grid: Grid, names: Sequence[str], line: int) -> int:
    """The position of the top row that has most of the names; among equals, the one at `line`."""
    top, wanted = grid.cells.head(TOP_ROWS), set(map(plain, names))
    counts = [len(wanted.intersection(map(plain, row))) for row in top.to_numpy().tolist()]
    return int(np.argmax(np.array(counts) + 0.5 * (top.index == line)))
