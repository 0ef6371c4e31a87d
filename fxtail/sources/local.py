"""Quotes from files and folders."""

import re
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from fxtail.errors import InputError
from fxtail.reading.files.unpacking import MAYBE_SUFFIXES, file_bytes, grids_in, is_candidate
from fxtail.reading.grid import NoTableError, NotDailyError
from fxtail.reading.notes import Caution, Note
from fxtail.reading.rates.blocks import tables_in
from fxtail.reading.rates.cut_off import cut_number, with_cut_named, without_last_number
from fxtail.reading.rates.options import ReadOptions
from fxtail.reading.rates.reader import read_table
from fxtail.reading.rates.result import Reading
from fxtail.reading.refusals import naming
from fxtail.sources.names import SNAPSHOT, without_stamps
from fxtail.sources.publishers import PUBLISHERS


def read_bytes(name: str, data: bytes, options: ReadOptions) -> list[Reading]:
    """A reading for each table. A sheet or a part that cannot be read is left out by name."""
    with naming(name):
        grids = grids_in(name, data, options.sheet)
    notes: list[Note] = [
        Note(f"{one.name}: hidden, and not read.") for one in grids if one.is_hidden
    ]
    found, refused = list[tuple[str, Reading]](), list[InputError]()
    for grid in (one for one in grids if not one.is_hidden):
        cut = cut_number(grid, options.expects_line_break)
        try:
            with naming(grid.name):
                tables = tables_in(without_last_number(grid) if cut else grid)
        except InputError as error:
            tables = []
            refused.append(error)
        for table in tables:
            try:
                with naming(grid.name):
                    reading = read_table(table, options)
                reading = with_cut_named(reading, grid, cut) if cut else reading
                has_line_break = bool(grid.separator) and not grid.open_end
                found.append((grid.name, replace(reading, has_line_break=has_line_break)))
            except InputError as error:
                refused.append(error)
    if not found:
        refused.sort(
            key=lambda one: (isinstance(one, NoTableError), isinstance(one, NotDailyError))
        )
        raise refused[0] if refused else NoTableError(f"{name}: It holds no table.")
    if any(reading.has_labels for _, reading in found):  # then --pair picks, and names nothing
        unnamed = (f"{one}: It does not name its pair." for one, r in found if not r.has_labels)
        refused += map(InputError, unnamed)
        found = [(one, reading) for one, reading in found if reading.has_labels]
    for refusal in refused:
        if not isinstance(refusal, NoTableError):
            notes.append(Caution(f"Left out {refusal}"))
        elif "It is empty" not in str(refusal):
            notes.append(Note(f"Passed over {str(refusal).rpartition('. ')[0]}."))
    first, *others = (replace(r, notes=tuple(note.of(one) for note in r.notes)) for one, r in found)
    return [replace(first, notes=(*first.notes, *notes)), *others]


def source_name_for(path: Path) -> str:
    """The file's or folder's name, as it is for every download."""
    stem = path.resolve().name if path.is_dir() else path.stem
    name = re.sub(r"[\W_]+", "_", without_stamps(stem).lower()).strip("_") or "file"
    return f"{name}_file" if name in (SNAPSHOT, *PUBLISHERS) else name


def check_exists(path: Path) -> None:
    if not path.exists():
        nearest = get_close_matches(str(path).lower(), (SNAPSHOT, *PUBLISHERS), n=1)
        hint = f"Did you mean {nearest[0]}?" if nearest else "Check the path."
        raise InputError(f"{path} is no file, folder or known source. {hint}")


def _folder_readings(folder: Path, options: ReadOptions) -> list[Reading]:
    readings, notes = [], list[Note]()
    for file in sorted(folder.rglob("*")):
        if file.is_file() and is_candidate(file.relative_to(folder)):
            try:
                readings += _file_readings(file, options)
            except NotDailyError as error:
                notes.append(Caution(f"Left out {error}"))
            except NoTableError:
                if file.suffix.lower() not in MAYBE_SUFFIXES:
                    raise
                notes.append(Note(f"{file}: no table of rates, passed over."))
    if not readings and notes and isinstance(notes[0], Caution):
        raise NotDailyError(notes[0].removeprefix("Left out "))
    if not readings:
        raise InputError(f"{folder} holds no file of rates. Give CSV, xlsx, Parquet or the like.")
    return [replace(readings[0], notes=(*notes, *readings[0].notes)), *readings[1:]]


def _file_readings(path: Path, options: ReadOptions) -> list[Reading]:
    with naming(str(path)):
        data = file_bytes(path)
    return read_bytes(str(path), data, options)


def read_path(path: Path, options: ReadOptions, source_name: str | None = None) -> list[Reading]:
    check_exists(path)
    fallback = source_name_for(path)
    options = replace(
        options, reference=replace(options.reference, own_sources=[source_name or fallback])
    )
    readings = (_folder_readings if path.is_dir() else _file_readings)(path, options)
    return [replace(one, source=source_name or one.source or fallback) for one in readings]
