"""Quotes from files and folders."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from fxtail.errors import InputError
from fxtail.reading.files.unpacking import MAYBE_SUFFIXES, file_bytes, is_candidate
from fxtail.reading.layout_files import for_file, load_layouts
from fxtail.reading.notes import Note, note
from fxtail.reading.rates.layout import RatesLayout
from fxtail.reading.rates.options import ReadOptions
from fxtail.reading.rates.reader import read_bytes as read_bytes
from fxtail.reading.rates.result import Reading
from fxtail.reading.refusals import NoTableError, NotDailyError, Refusal
from fxtail.reading.refusals import naming as naming
from fxtail.sources.names import SNAPSHOT
from fxtail.sources.names import source_name_for as source_name_for
from fxtail.sources.publishers import PUBLISHERS


def check_exists(path: Path) -> None:
    if not path.exists():
        nearest = get_close_matches(str(path).lower(), (SNAPSHOT, *PUBLISHERS), n=1)
        hint = f"Did you mean {nearest[0]}?" if nearest else "Check the path."
        raise InputError(f"{path} is no file, folder or known source. {hint}")


def _file_readings(path: Path, options: ReadOptions, saved: Sequence[RatesLayout]) -> list[Reading]:
    with naming(str(path)):
        data, layouts = file_bytes(path), for_file(saved, path)
    readings = read_bytes(str(path), data, options, layouts)
    return [replace(reading, path=path) for reading in readings]


def _folder_readings(
    folder: Path, options: ReadOptions, saved: Sequence[RatesLayout]
) -> list[Reading]:
    readings, notes, slow = [], list[Note](), []
    for file in sorted(folder.rglob("*")):
        if file.is_file() and is_candidate(file.relative_to(folder)):
            try:
                readings += _file_readings(file, options, saved)
            except NotDailyError as refusal:
                slow.append(refusal)
                notes.append(note("sheet_left_out", refusal=str(refusal)))
            except Refusal as refusal:
                is_other = isinstance(refusal, NoTableError) or refusal.code == "file_not_in_layout"
                if not (is_other and file.suffix.lower() in MAYBE_SUFFIXES):
                    raise
                notes.append(note("file_passed_over", path=file))
    if not readings:
        raise slow[0] if slow else Refusal("empty_folder", path=folder)
    return [replace(readings[0], notes=(*notes, *readings[0].notes)), *readings[1:]]


def read_path(path: Path, options: ReadOptions, source_name: str | None = None) -> list[Reading]:
    """A reading for each table in the file or folder, under `source_name` or else its own."""
    check_exists(path)
    fallback = source_name_for(path)
    reference = replace(options.reference, own_sources=[source_name or fallback])
    saved = load_layouts(options.layout, RatesLayout) if options.layout else ()
    read = _folder_readings if path.is_dir() else _file_readings
    readings = read(path, replace(options, reference=reference), saved)
    return [replace(r, source=source_name or r.source or fallback) for r in readings]
