"""Tell a file's kind from its first bytes, whatever its name says, and open it into grids."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePath

from fxtail.errors import file_error
from fxtail.reading import limits
from fxtail.reading.cells.numbers import looks_like_number
from fxtail.reading.cells.words import folded
from fxtail.reading.files.decoding import decode
from fxtail.reading.files.delimited import read_delimited
from fxtail.reading.files.documents import read_json, read_xml
from fxtail.reading.files.web_pages import html_grids
from fxtail.reading.files.workbooks import check_sheet_extents, read_parquet, read_workbook
from fxtail.reading.grid import Grid
from fxtail.reading.refusals import CutOffError, NoTableError, Refusal, unknown

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".zip", ".gz")
MAYBE_SUFFIXES = (".txt", ".xml", ".json", ".dat", ".html", ".htm")
"""Files that are tried, and passed over if they hold no table."""


def is_candidate(path: PurePath) -> bool:
    """Whether a file in a folder or an archive may hold a table, going by its name."""
    is_hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in path.parts)
    return path.suffix.lower() in (*TABLE_SUFFIXES, *MAYBE_SUFFIXES) and not is_hidden


def is_web_page(text: str) -> bool:
    return bool(
        re.match(
            r"(?is)\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html|head[ >]|body|table|meta |style|div)",
            text,
        )
    )


def file_bytes(path: Path) -> bytes:
    try:
        limits.check_size(path.stat().st_size, limits.MAX_FILE_BYTES, "It")
        with path.open("rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)  # a pipe has no size to check first
    except OSError as error:
        advice = "Check the path, and close any program that has it open"
        raise file_error(error, f"It cannot be read: {error.strerror}. {advice}.") from None
    limits.check_size(len(data), limits.MAX_FILE_BYTES, "It")
    return data


class _Unpacker:
    """Counts what is unzipped across all members, however they are nested."""

    def __init__(self, sheet: str | None) -> None:
        self._unzipped, self._sheet = 0, sheet

    def _spend(self, size: int) -> None:
        self._unzipped += size
        limits.check_size(self._unzipped, limits.MAX_UNZIPPED_BYTES, "Unzipped, it")

    def _zip(self, name: str, data: bytes) -> Iterator[Grid]:
        archive = zipfile.ZipFile(io.BytesIO(data))
        self._spend(sum(member.file_size for member in archive.infolist()))
        if any(member.header_offset < 0 for member in archive.infolist()):
            raise zipfile.BadZipFile("bytes are missing")
        if {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()):
            check_sheet_extents(archive)
            yield from read_workbook(name, data, self._sheet)
            return
        for member in sorted(archive.namelist()):
            path = PurePath(member)
            if is_candidate(path) and path.suffix.lower() not in (".zip", ".gz"):
                try:
                    yield from self.grids(f"{name}:{member}", archive.read(member))
                except NoTableError:
                    if path.suffix.lower() in TABLE_SUFFIXES:
                        raise

    def grids(self, name: str, data: bytes) -> Iterator[Grid]:
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MAX_UNZIPPED_BYTES + 1)
            self._spend(len(data))
        if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from self._zip(name, data)
        elif data.startswith(b"\xd0\xcf\x11\xe0"):
            yield from read_workbook(name, data, self._sheet)
        elif data.startswith(b"PAR1"):
            yield read_parquet(name, data)
        else:
            yield from _text_grids(name, *decode(data))


def _text_grids(name: str, text: str, encoding: str) -> list[Grid]:
    if is_web_page(text):
        grids = html_grids(name, text)
        if not any(
            looks_like_number(cell)
            for grid in grids
            for cell in grid.cells.head(50).to_numpy().flat
        ):
            raise Refusal("empty_web_page")
        return grids
    if re.match(r"\s*<(?:\?xml|!DOCTYPE|\w+:\w+|\w+\s|\w+>\s*<(?s:.*)</)", text):
        return read_xml(name, text)
    if re.match(r'\s*(?:\{|\[\s*[{\]"\[])', text):
        return read_json(name, text)
    return [read_delimited(name, text, encoding)]


def _chosen(grids: list[Grid], sheet: str | None) -> list[Grid]:
    """A sheet, or a member of an archive, by its name or its number from 1."""
    if sheet is None or (len(grids) == 1 and not grids[0].sheet):
        return grids
    names = [grid.part_name for grid in grids]
    chosen = [
        grid for grid, name in zip(grids, names, strict=True) if folded(name) == folded(sheet)
    ]
    if not chosen and sheet.isdecimal():
        chosen = grids[int(sheet) - 1 : int(sheet)]
    if not chosen:
        raise unknown("sheet", sheet, names)
    return chosen


def grids_in(name: str, data: bytes, sheet: str | None = None) -> list[Grid]:
    """A grid for each sheet, member or table of the file; or only for `sheet`."""
    try:
        return _chosen(list(_Unpacker(sheet).grids(name, data)), sheet)
    except (
        zipfile.BadZipFile,
        gzip.BadGzipFile,
        zlib.error,
        EOFError,
        UnicodeDecodeError,
        NotImplementedError,
    ) as error:
        raise CutOffError("damaged_archive", error=error) from None
    except RuntimeError as error:
        if "encrypted" not in str(error):
            raise
        raise Refusal("password") from None
