"""A download that stopped inside its last number, which would be read as another rate."""

import re
from dataclasses import replace

import pandas as pd

from fxtail.sources.tables.dates import looks_like_date
from fxtail.sources.tables.grid import Grid
from fxtail.sources.tables.numbers import looks_like_number

CUT_MARK = " (cut off)"
"""Put after the cell's text, so that it is no number and goes to quarantine."""
_ROWS_CONSULTED, _MOST_PEERS, _LEAST_PEERS = 50_000, 250, 20
_NUMBER = re.compile(r"^(\d[\d.,' ]{0,40}?)(?:[.,](\d*))?$")


def _peers(cells: pd.DataFrame, column: int) -> list[str]:
    """The numbers above the last row's, in rows that name the same series."""
    last, above = cells.iloc[-1], cells.iloc[-_ROWS_CONSULTED:-1]
    for other, cell in last.items():
        is_label = cell and not (looks_like_number(cell) or looks_like_date(cell))
        if is_label and other != column and (above[other] == cell).any():
            above = above[above[other] == cell]
    return [cell for cell in above[column].tail(_MOST_PEERS) if _NUMBER.fullmatch(cell)]


def _decimals(number: str) -> int:
    return len(_NUMBER.sub(r"\2", number))


def _whole_part(number: str) -> int:
    return int(re.sub(r"\D", "", _NUMBER.sub(r"\1", number)))


def _is_cut(number: str, peers: list[str], is_suspect: bool) -> bool:
    """Many files drop trailing zeros, so a short number alone is weak evidence."""
    if number[-1] in ".,":
        return True
    if not peers:
        return False
    decimals, counts = _decimals(number), list(map(_decimals, peers))
    if not decimals and 5 * _whole_part(number) < _whole_part(peers[-1]):
        return True
    if is_suspect:
        return decimals < max(set(counts), key=counts.count)
    return len(peers) >= _LEAST_PEERS and decimals < min(counts)


def with_cut_marked(grid: Grid, expects_line_break: bool) -> Grid:
    """`expects_line_break` says that the last file of this name ended with one."""
    end = grid.open_end
    if end is None or len(grid.cells) < 2 or end.column not in grid.cells.columns:
        return grid
    number = str(grid.cells[end.column].iloc[-1])
    if not _NUMBER.fullmatch(number) or looks_like_date(number):
        return grid
    if not _is_cut(number, _peers(grid.cells, end.column), expects_line_break or end.is_short):
        return grid
    cells = grid.cells.copy()
    cells.loc[cells.index[-1], end.column] = number + CUT_MARK
    return replace(grid, cells=cells)
