"""Quotes from files and folders."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from fxtail.errors import InputError
from fxtail.sources.files.unpacking import MAYBE_SUFFIXES, file_bytes, grids_in, is_candidate
from fxtail.sources.names import SNAPSHOT
from fxtail.sources.publishers import PUBLISHERS
from fxtail.sources.reading import Reading
from fxtail.sources.tables.grid import NoTableError
from fxtail.sources.tables.options import ReadOptions
from fxtail.sources.tables.reader import read_table


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


def read_bytes(name: str, data: bytes, options: ReadOptions) -> list[Reading]:
    """A reading for each table. Sheets and members that hold none are passed over, and named."""
    with naming(name):
        grids = grids_in(name, data)
    readings, passed_over = [], list[tuple[str, NoTableError]]()
    for grid in grids:
        try:
            with naming(grid.name):
                reading = read_table(grid, options)
        except NoTableError as error:
            passed_over.append((grid.name, error))
        else:
            readings.append(
                replace(reading, notes=tuple(f"{grid.name}: {n}" for n in reading.notes))
            )
    if not readings:
        raise passed_over[0][1] if passed_over else NoTableError(f"{name}: It holds no table.")
    skipped = tuple(f"{one}: no table of rates, passed over." for one, _ in passed_over)
    return [replace(readings[0], notes=readings[0].notes + skipped), *readings[1:]]


def source_name_for(path: Path) -> str:
    """The file's or folder's name, less what changes between downloads: a date, or "(2)"."""
    stem = path.resolve().name if path.is_dir() else path.stem
    steady = re.sub(
        r"\(\d+\)|(?<!\d)(?:\d{4}[-_.]?\d\d[-_.]?\d\d|\d\d[-_.]\d\d[-_.]\d{4})(?!\d)", "", stem
    )
    name = re.sub(r"[\W_]+", "_", steady.lower()).strip("_") or "file"
    return f"{name}_file" if name in (SNAPSHOT, *PUBLISHERS) else name


def check_exists(path: Path) -> None:
    if not path.exists():
        nearest = get_close_matches(str(path).lower(), (SNAPSHOT, *PUBLISHERS), n=1)
        hint = f"Did you mean {nearest[0]}?" if nearest else "Check the path."
        raise InputError(f"{path} is no file, folder or known source. {hint}")


def _folder_readings(folder: Path, options: ReadOptions) -> list[Reading]:
    readings, notes = [], []
    for file in sorted(folder.rglob("*")):
        if file.is_file() and is_candidate(file.relative_to(folder)):
            try:
                readings += _file_readings(file, options)
            except NoTableError:
                if file.suffix.lower() not in MAYBE_SUFFIXES:
                    raise
                notes.append(f"{file}: no table of rates, passed over.")
    if not readings:
        raise InputError(f"{folder} holds no file of rates. Give CSV, xlsx, Parquet or the like.")
    return [replace(readings[0], notes=(*notes, *readings[0].notes)), *readings[1:]]


def _file_readings(path: Path, options: ReadOptions) -> list[Reading]:
    with naming(str(path)):
        data = file_bytes(path)
    return read_bytes(str(path), data, options)


def read_path(path: Path, options: ReadOptions, source_name: str | None = None) -> list[Reading]:
    check_exists(path)
    readings = (_folder_readings if path.is_dir() else _file_readings)(path, options)
    fallback = source_name_for(path)
    return [replace(one, source=source_name or one.source or fallback) for one in readings]
