"""Choose the one column that holds a pair's rates, from all that hold numbers."""

import numpy as np

from fxtail.arrays import Floats
from fxtail.errors import InputError, listed, unknown_name
from fxtail.reading.cells.numbers import is_missing, looks_like_number, read_numbers
from fxtail.reading.cells.words import folded
from fxtail.reading.grid import NoTableError, sample_of, shown
from fxtail.reading.rates.layout import Layout
from fxtail.reading.rates.options import MissingFlagError

_PREFERRED = ("close", "adjusted", "mid", "rate")
_NEVER = ("other", "amount", "date", "open", "high", "low")
_ROWS_COMPARED = 500


def number_columns(layout: Layout) -> list[int]:
    """Columns that hold mostly numbers, in dated rows."""
    found = []
    for column in layout.headers:
        sample = [cell for cell in sample_of(layout.body[column]) if not is_missing(cell)]
        count = sum(map(looks_like_number, sample))
        words = {
            cell for cell in sample if not looks_like_number(cell)
        }  # such as a mark for "none"
        if column != layout.date_column and count and (count >= len(sample) / 3 or len(words) <= 2):
            found.append(column)
    if not found:
        raise NoTableError("No column beside the dates holds numbers. Give a table of rates.")
    return found


def column_asked_for(layout: Layout, name: str) -> int:
    matching = [
        c for c, cells in layout.headers.items() if folded(name.strip()) in map(folded, cells)
    ]
    if len(matching) > 1:
        numbers = " or ".join(str(column + 1) for column in matching)
        raise InputError(f"Several columns are headed {name!r}. Give --column {numbers}.")
    if matching:
        return matching[0]
    if name.isdigit() and int(name) - 1 in layout.headers:
        return int(name) - 1
    names = [shown(cells[0]) if cells else str(c + 1) for c, cells in layout.headers.items()]
    raise unknown_name("column", name, names)


def values_of(layout: Layout, column: int) -> Floats:
    cells = layout.body[column].head(_ROWS_COMPARED)
    try:
        values = read_numbers(cells, None).values
    except InputError:
        values = read_numbers(cells, ",").values
    return np.where(np.isfinite(values), values, np.nan)


def _is_counter(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return len(known) > 2 and bool((known % 1 == 0).all()) and set(np.diff(known)) <= {-1, 0, 1}


def _close_of_bars(columns: list[int], values: dict[int, Floats], newest_first: bool) -> int | None:
    """The close among the first four columns, if they are an open, a high, a low and a close."""
    bars = np.column_stack([values[column] for column in columns[:4]])
    bars = bars[np.isfinite(bars).all(axis=1)][:: -1 if newest_first else 1]
    if bars.shape[1] < 4 or not len(bars):
        return None
    for high, low, first, last in ((1, 2, 0, 3), (2, 3, 1, 0)):
        is_bar = (bars[:, high] >= bars.max(axis=1)) & (bars[:, low] <= bars.min(axis=1))
        if is_bar.mean() >= 0.9 and (bars[:, high] <= 2 * bars[:, low]).mean() >= 0.9:
            # A day opens near the last close, so the gap one way round is much the smaller.
            forward = np.abs(bars[1:, first] - bars[:-1, last]).sum()
            backward = np.abs(bars[1:, last] - bars[:-1, first]).sum()
            return columns[first if backward < 0.5 * forward else last]
    return None


def _are_one_rate(layout: Layout, columns: list[int]) -> bool:
    """Whether they are copies, but for a unit."""
    if not columns:
        return False
    with np.errstate(all="ignore"):
        first, *others = (np.log10(values_of(layout, column)) for column in columns)

        def is_copy(zeros: Floats) -> bool:
            known = zeros[np.isfinite(zeros)]
            return bool(len(known) > len(zeros) / 2 and np.abs(known - np.rint(known)).max() < 1e-7)

        return all(is_copy(first - one) for one in others)


def rate_column(layout: Layout, columns: list[int], newest_first: bool) -> int:
    roles = {column: layout.role(column) for column in columns}
    if "quote" in roles.values() and "rate" in roles.values():
        # Beside buying and selling rates, a "rate" that few rows have is something else.
        filled = {c: np.isfinite(values_of(layout, c)).sum() for c in columns}
        most = max(filled[column] for column in columns if roles[column] == "quote")
        roles |= {c: "other" for c in columns if roles[c] == "rate" and filled[c] < 0.75 * most}
    for role in _PREFERRED:
        if len(named := [column for column in columns if roles[column] == role]) == 1:
            return named[0]
        if named:
            break
    left = named or [column for column in columns if roles[column] not in _NEVER]
    if len(left) != 1:
        values = {column: values_of(layout, column) for column in columns}
        uncounted = [column for column in columns if not _is_counter(values[column])]
        left = [column for column in left if column in uncounted] or left
        left = [column for column in left if np.nansum(values[column] % 1)] or left  # no ids
        close = _close_of_bars(uncounted, values, newest_first) if uncounted else None
        left = [close] if close in left else left
    if len(left) == 1 or _are_one_rate(layout, left):
        return left[0]
    names = [layout.heading(column) for column in left or columns]
    raise MissingFlagError(
        f"It is not clear which column holds the rate: {listed(names)}. Give --column.",
        {"column": str((left or columns)[0] + 1), "is_trusted": True},
    )
