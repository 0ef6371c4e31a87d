"""Write tables to a workbook. Numbers and dates keep their types, and no text becomes a formula."""

import io
from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

import pandas as pd
import xlsxwriter

TEXT, MONEY, COUNT, RATE, SHARE = "@", "#,##0;-#,##0;0", "0", "0.0000##", "0.0%"
DAY, MONTH = "yyyy-mm-dd", "mmm yyyy"
_LAST_ROW, _LONGEST_TEXT = 1_048_575, 32_767
"""A sheet's own limits."""
_WIDEST, _LINE_HEIGHT, _PAGE_WIDTH = 45, 15, 110
_WORDS: dict[str, Any] = {"num_format": TEXT, "align": "left", "indent": 1}
_FIRST_DAY = date(1900, 3, 1)
"""Spreadsheets disagree on days before this."""


class SheetColumn(NamedTuple):
    """A column of a frame, and the format of its cells."""

    name: str
    format: str = TEXT


class Sheet:
    """A sheet that is filled from the top down."""

    def __init__(self, workbook: "Workbook", name: str) -> None:
        self._style, self._sheet = workbook.style, workbook.book.add_worksheet(name)
        self._row, self._widths = 0, dict[int, int]()
        self._paragraphs: list[tuple[int, str, dict[str, Any]]] = []
        self._sheet.hide_gridlines(2)
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)

    def words(self, text: str, **style: Any) -> None:
        """Add a paragraph across the sheet's columns."""
        self._paragraphs.append((self._row, text, style))
        self._row += 1

    def heading(self, text: str) -> None:
        self._row += bool(self._row)
        self.words(text, bold=True, font_size=11 if self._row else 14)

    def _cell(self, column: int, value: Any, number_format: str) -> int:
        """Write one cell, and return about how many characters wide it is."""
        if pd.isna(value) or value == "":
            return 0
        value = {True: "yes", False: "no"}[value] if isinstance(value, bool) else value
        if isinstance(value, pd.Timestamp) and value.date() >= _FIRST_DAY:
            style = self._style(num_format=number_format, valign="top")
            self._sheet.write_datetime(self._row, column, value.to_pydatetime(), style)
            return len(DAY)
        if isinstance(value, int | float):
            style = self._style(num_format=number_format, valign="top")
            self._sheet.write_number(self._row, column, value, style)
            return len(f"{value:,.0f}") + {RATE: 7, SHARE: 4}.get(number_format, 0)
        text = str(value)[:_LONGEST_TEXT]
        style = self._style(**_WORDS, valign="top", text_wrap=len(text) > _WIDEST)
        self._sheet.write_string(self._row, column, text, style)
        return min(len(text) + 1, _WIDEST)

    def table(
        self, rows: pd.DataFrame, columns: Mapping[str, SheetColumn], is_main: bool = False
    ) -> None:
        """Add the columns under their headers. The main table of a sheet can be filtered."""
        if rows.empty:
            return
        top = self._row
        for at, (header, column) in enumerate(columns.items()):
            side = _WORDS if column.format == TEXT else {"align": "right"}
            style = self._style(bold=True, bottom=1, bg_color="#EEF2F6", text_wrap=True, **side)
            self._sheet.write_string(top, at, header, style)
            least = max(map(len, header.split()), default=0) + 2
            self._widths[at] = max(self._widths.get(at, 0), least, len(header) // 2 + 3)
        self._sheet.set_row(top, 2 * _LINE_HEIGHT)
        cells = rows[[column.name for column in columns.values()]].astype(object)
        shown = cells.head(_LAST_ROW - top - 1)
        for values in shown.itertuples(index=False):
            self._row += 1
            for at, (value, column) in enumerate(zip(values, columns.values(), strict=True)):
                self._widths[at] = max(self._widths[at], self._cell(at, value, column.format))
        if is_main:
            self._sheet.autofilter(top, 0, self._row, len(columns) - 1)
            self._sheet.freeze_panes(top + 1, 0)
            self._sheet.repeat_rows(top)
        self._row += 1
        if len(shown) < len(cells):
            self.words(f"A sheet cannot hold the other {len(cells) - len(shown):,} rows.")

    def finish(self) -> None:
        """Size the columns, and wrap each paragraph to the page."""
        widths = [self._widths.get(at, 12) + 2 for at in range(max(len(self._widths), 9))]
        last = next((at for at in range(len(widths)) if sum(widths[: at + 1]) >= _PAGE_WIDTH), -1)
        last = max(last % len(widths), 1)
        for at, width in enumerate(widths):
            self._sheet.set_column(at, at, width)
        for row, text, style in self._paragraphs:
            wrapped = self._style(text_wrap=True, valign="top", num_format=TEXT, **style)
            self._sheet.merge_range(row, 0, row, last, "", wrapped)
            self._sheet.write_string(row, 0, text[:_LONGEST_TEXT], wrapped)
            lines = 1 + len(text) // sum(widths[: last + 1])
            self._sheet.set_row(row, lines * _LINE_HEIGHT * style.get("font_size", 11) / 11 + 1)


class Workbook:
    def __init__(self) -> None:
        self._file, self._sheets, self._styles = io.BytesIO(), list[Sheet](), dict[Any, Any]()
        self.book = xlsxwriter.Workbook(self._file, {"in_memory": True})

    def style(self, **properties: Any) -> Any:
        if (key := tuple(properties.items())) not in self._styles:
            self._styles[key] = self.book.add_format(properties)
        return self._styles[key]

    def sheet(self, name: str, title: str) -> Sheet:
        self._sheets.append(sheet := Sheet(self, name))
        sheet.heading(title)
        return sheet

    def to_bytes(self) -> bytes:
        for sheet in self._sheets:
            sheet.finish()
        self.book.close()
        return self._file.getvalue()
