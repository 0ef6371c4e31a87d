"""Spreadsheets and Parquet, whose cells have types of their own."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from fxtail.reading.files.delimited import read_delimited
from fxtail.reading.grid import TYPED, Grid, as_cell
from fxtail.reading.limits import MAX_UNZIPPED_BYTES, check_cells, check_size
from fxtail.reading.messages import shown
from fxtail.reading.refusals import Refusal


def check_sheet_extents(archive: zipfile.ZipFile) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell could take all the memory."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            xml = archive.read(name)
            last_row = max(map(int, re.findall(rb'row\b[^>]*?\br="(\d+)"', xml)), default=0)
            letters = set(re.findall(rb'\br="([A-Z]+)\d+"[^>/]*>', xml))
            width = max((int(name, 36) for name in letters), default=0)
            check_cells(last_row, width * 26 // 36 + 1)


Sheets = dict[str, list[list[Any]] | None]
"""By name; None for one that is hidden."""


def _by_calamine(data: bytes, wanted: str | None) -> Sheets:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {
        sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        if sheet.visible == SheetVisibleEnum.Visible or sheet.name == wanted
        else None
        for sheet in book.sheets_metadata
    }


def _by_xlrd(data: bytes, wanted: str | None) -> Sheets:
    """It forgives old .xls files that calamine does not."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return "#ERROR" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    return {
        sheet.name: [[*map(value, row)] for row in sheet.get_rows()]
        if not sheet.visibility or sheet.name == wanted
        else None
        for sheet in book.sheets()
    }


def _sheets(data: bytes, wanted: str | None) -> Sheets:
    causes = []
    for opener in (_by_calamine,) if data.startswith(b"PK") else (_by_calamine, _by_xlrd):
        try:
            return opener(data, wanted)
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # damage shows as any error, or as a panic in Rust
            causes.append(shown(str(error), 100))
    raise Refusal("damaged_workbook", error=causes[0])


def read_workbook(name: str, data: bytes, wanted: str | None = None) -> Iterator[Grid]:
    sheets = _sheets(data, wanted)
    for sheet, values in sheets.items():
        rows = [[as_cell(value) for value in row] for row in values or ()]
        is_alone = values is not None and sum(other is not None for other in sheets.values()) == 1
        title = name if is_alone else f"{name}:{sheet}"
        grid = Grid.from_rows(title, rows, np.arange(len(rows)) + 1, remark=f"sheet {sheet!r}")
        if grid.cells.shape[1] == 1:  # CSV that was opened with the wrong separator
            grid = read_delimited(title, "\n".join("".join(row) for row in rows), grid.remark)
        yield replace(grid, sheet=sheet, is_hidden=values is None)


def _as_cells(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_timestamp(column.type) and column.type.tz:
        column = pc.local_timestamp(column)
    if pa.types.is_nested(column.type) or pa.types.is_binary(column.type):
        return pa.chunked_array([pa.nulls(len(column), pa.string())])
    text = column.cast(pa.string())
    is_typed = pa.types.is_primitive(column.type) or pa.types.is_decimal(column.type)
    if is_typed and not pa.types.is_time(column.type):
        return pc.binary_join_element_wise(TYPED, text, "")
    return text


def read_parquet(name: str, data: bytes) -> Grid:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        facts = file.metadata
        check_cells(facts.num_rows, facts.num_columns)
        size = sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups))
        check_size(size, MAX_UNZIPPED_BYTES, "Unpacked, it")
        table = file.read()
        columns = [
            pa.chunked_array([[header], *_as_cells(column).chunks], pa.string()).to_pandas()
            for header, column in zip(table.column_names, table.columns, strict=True)
        ]
    except (pa.ArrowException, OSError) as error:
        raise Refusal("damaged_parquet", error=error) from None
    return Grid.from_columns(name, columns, np.arange(table.num_rows + 1), remark="Parquet")
