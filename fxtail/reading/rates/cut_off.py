"""A download that stopped inside its last number, which would be read as another rate."""

import re
from dataclasses import replace

import pandas as pd

from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.numbers import looks_like_number
from fxtail.reading.grid import Grid, remembered
from fxtail.reading.rates.result import Reading

CUT_MARK = " (cut off)"
"""Follows such a number's text on its way to quarantine."""
_ROWS_CONSULTED, _MOST_PEERS, _LEAST_PEERS = 50_000, 250, 20
_NUMBER = re.compile(r"^(\d[\d.,' ]{0,40}?)(?:[.,](\d*))?$")


def _peers(cells: pd.DataFrame, column: int) -> list[str]:
    """The same series' other numbers: in the rows with the same labels, or along a row of days."""
    last, above = cells.iloc[-1], cells.iloc[-_ROWS_CONSULTED:-1]
    if any(looks_like_date(cell) and not _NUMBER.fullmatch(cell) for cell in cells[column][:10]):
        others = last[last.index < column]
    else:
        for other, cell in last.items():
            if cell and other != column and not (looks_like_number(cell) or looks_like_date(cell)):
                above = above[above[other] == cell]
        others = above[column]
    return [cell for cell in others.tail(_MOST_PEERS) if _NUMBER.fullmatch(cell)]


def _marks(number: str) -> str:
    return re.sub(r"[^.,]", "", number)


def _decimals(number: str) -> int:
    return len(_NUMBER.sub(r"\2", number))


def _whole_part(number: str) -> int:
    return int(re.sub(r"\D", "", _NUMBER.sub(r"\1", number)))


def _is_cut(number: str, peers: list[str], is_suspect: bool) -> bool:
    """Whether it is too short beside its peers. Many files drop trailing zeros, so that is allowed."""
    if number[-1] in ".,":
        return True
    if not peers:
        return is_suspect
    marks, usual = _marks(number), _marks(peers[-1])
    if marks and usual and marks[-1] != usual[-1] and _decimals(number) != 3:
        return True  # 17,13 is what is left of 17,136.85
    decimals, counts = _decimals(number), list(map(_decimals, peers))
    if not decimals and 5 * _whole_part(number) < _whole_part(peers[-1]):
        return True
    if is_suspect:
        return decimals < max(set(counts), key=counts.count)
    return len(peers) >= _LEAST_PEERS and decimals < min(counts)


def cut_number(grid: Grid, expects_line_break: bool) -> str | None:
    """The last cell if it seems cut, and else None. A missing but expected line break is a sign."""
    end = grid.open_end
    if end is None or len(grid.cells) < 2 or end.column not in grid.cells.columns:
        return None
    number = str(grid.cells[end.column].iloc[-1])
    if not _NUMBER.fullmatch(number) or looks_like_date(number.rstrip(".")):
        return None
    is_suspect = expects_line_break or end.is_short
    return number if _is_cut(number, _peers(grid.cells, end.column), is_suspect) else None


@remembered
def without_last_number(grid: Grid) -> Grid:
    """The grid with -1 in its last cell, which is still a number and can be no quote."""
    assert grid.open_end
    cells = grid.cells.copy()
    cells.loc[cells.index[-1], grid.open_end.column] = "-1"
    return replace(grid, cells=cells)


def with_cut_named(reading: Reading, grid: Grid, number: str) -> Reading:
    """Put the cut text in the row that `without_last_number` spoilt, if that cell was a rate."""
    assert grid.open_end
    rows = reading.rows.copy()
    lines = [grid.cells.index[-1], grid.open_end.column + 1]  # the second, if days run across
    is_cut = (rows["rate"] < 0) & rows["line"].isin(lines)
    rows["rate"] = rows["rate"].mask(is_cut)
    rows["text"] = rows["text"].mask(is_cut, number + CUT_MARK)
    return replace(reading, rows=rows)
