"""The tables of a web page, which many sites send under the name of a spreadsheet."""

from html.parser import HTMLParser

import numpy as np

from fxtail.reading.grid import Grid
from fxtail.reading.limits import MAX_COLUMNS, check_cells


class _HtmlTable:
    def __init__(self) -> None:
        self.rows: list[dict[int, str]] = []
        self._spanned: dict[int, tuple[int, str]] = {}
        """By column: the last row that a cell above reaches, and its text."""
        self._cell: list[str] | None = None
        self._spans = (1, 1)

    def end_cell(self) -> None:
        if self._cell is not None:
            row, text = self.rows[-1], " ".join("".join(self._cell).split())
            first = next(at for at in range(len(row) + 1) if at not in row)
            for column in range(first, first + self._spans[1]):
                row[column] = text if column == first else ""
                if self._spans[0] > 1:
                    self._spanned[column] = len(self.rows) + self._spans[0] - 1, row[column]
            check_cells(len(self.rows), len(row))
        self._cell = None

    def start_row(self) -> None:
        self.end_cell()
        self.rows.append(
            {c: text for c, (last, text) in self._spanned.items() if last > len(self.rows)}
        )

    def start_cell(self, attributes: dict[str, str | None]) -> None:
        self.end_cell() if self.rows else self.start_row()
        rows, columns = (attributes.get(name) or "" for name in ("rowspan", "colspan"))
        self._cell = []
        self._spans = _span(rows), _span(columns)

    def write(self, text: str) -> None:
        if self._cell is not None:
            self._cell.append(text)


def _span(text: str) -> int:
    return min(max(int(text), 1), MAX_COLUMNS) if text.isdecimal() and len(text) < 6 else 1


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_HtmlTable] = []
        self._open: list[_HtmlTable] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(_HtmlTable())
            self._open.append(self.tables[-1])
        elif self._open and tag in ("tr", "caption"):
            self._open[-1].start_row()
        if self._open and tag in ("td", "th", "caption"):
            self._open[-1].start_cell(dict(attrs))
        elif self._open and tag in ("br", "p", "div"):
            self._open[-1].write(" ")

    def handle_endtag(self, tag: str) -> None:
        if self._open and tag in ("td", "th", "caption", "tr", "table"):
            self._open[-1].end_cell()
        if self._open and tag == "table":
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._open:
            self._open[-1].write(data)


def html_grids(name: str, text: str) -> list[Grid]:
    """A last cell that is never closed is left out, since it may be cut off."""
    page = _Page()
    page.feed(text)
    tables = [table.rows for table in page.tables if len(table.rows) > 1]
    return [
        Grid.from_rows(
            name if len(tables) == 1 else f"{name}:table {number}",
            [[row.get(at, "") for at in range(max(row, default=-1) + 1)] for row in rows],
            np.arange(len(rows)) + 1,
            remark="a web page's table",
        )
        for number, rows in enumerate(tables, 1)
    ]
