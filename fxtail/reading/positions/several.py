"""Read several files or sheets as one portfolio, and notice what is in two of them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import combinations
from pathlib import Path
from typing import Any

import pandas as pd

from fxtail.reading.filter_syntax import parse_filter
from fxtail.reading.notes import Note, note
from fxtail.reading.positions.doubts import PositionDoubt, gross_amounts
from fxtail.reading.positions.layout import PositionsLayout
from fxtail.reading.positions.options import PositionOptions
from fxtail.reading.positions.reader import read_positions
from fxtail.reading.positions.result import Positions, book_keys
from fxtail.reading.refusals import Refusal

_SAME_ITEM = ["reference", "product", "currency", "due", "amount"]
_OF_EVERY_AMOUNT = ("unit", "minor_units", "amounts_in", "all_rows")
_OWN_OPTIONS = (
    " A flag that names no column applies to every file: to give it to this one alone, list the file "
    "with it under [portfolio] files in the settings."
)


@dataclass(frozen=True)
class PositionsFile:
    path: Path
    label: str
    """Its name in messages and views: enough of its path and its sheet to tell it from the others."""
    positions: Positions | None
    """None if it has only deals that have ended."""
    layout: PositionsLayout
    notes: tuple[Note, ...]
    """How it was understood, and then what was left out."""


def _without(options: dict[str, Any], name: str) -> dict[str, Any]:
    """Return the options without those that name this column or sheet."""
    kept = {}
    for key, value in options.items():
        if key == "where":
            kept[key] = [text for text in value if parse_filter(text).column != name]
        elif key.endswith("columns"):
            kept[key] = [column for column in value if column != name]
        elif value != name:
            kept[key] = value
    return kept


def _read(
    path: Path,
    own: dict[str, Any],
    shared: dict[str, Any],
    today: date,
    unknown: list[Refusal] | None,
) -> Positions:
    """Read one file. If `unknown` is a list, a shared option for a column that it lacks goes there."""
    try:
        options = PositionOptions.model_validate(shared | own)
        return read_positions(path, options=options, today=today).in_current_codes()
    except Refusal as refusal:
        is_unknown = refusal.code in ("unknown_name", "missing_column")
        fewer = _without(shared, refusal.fields.get("name", "")) if is_unknown else shared
        if unknown is None or fewer == shared:
            raise
        unknown.append(refusal)
        return _read(path, own, fewer, today, unknown)


def _labels(files: Sequence[tuple[Path, PositionOptions]]) -> list[str]:
    places: dict[str, set[Path]] = {}
    for path, _ in files:
        places.setdefault(path.name, set()).add(path.resolve())
    return [
        (path.name if len(places[path.name]) == 1 else path.as_posix())
        + (f"#{options.sheet}" if options.sheet else "")
        for path, options in files
    ]


def _overlap(first: Positions, second: Positions) -> pd.DataFrame:
    """Return the second's entries that the first has too, if that is unlikely to be chance."""
    ones, others = (p.entries[p.entries["amount"] != 0] for p in (first, second))
    shared = others.merge(ones[[*_SAME_ITEM, "book"]].drop_duplicates(), on=_SAME_ITEM)
    is_alike = (shared["book_x"] == shared["book_y"]) | (shared[["book_x", "book_y"]] == "").any(
        axis=1
    )
    shared = shared[is_alike]
    is_most = 2 * len(shared) > min(len(ones), len(others)) > 1
    return shared if is_most else shared[shared["reference"] != ""]


def _with_overlaps(files: list[PositionsFile], may_repeat: bool) -> Iterator[PositionsFile]:
    doubts: dict[str, list[PositionDoubt]] = {}
    for first, second in combinations(files, 2):
        if may_repeat or not (first.positions and second.positions):
            continue
        labels = {"first": first.label, "second": second.label}
        if first.positions.digest == second.positions.digest:
            units = (
                set(file.entries["functional"]) for file in (first.positions, second.positions)
            )
            if next(units) == next(units):
                raise Refusal("same_positions", **labels)
        if len(shared := _overlap(first.positions, second.positions)):
            lines = sorted(set(shared["line"]))
            reason = note("overlap", column=second.label, numbers=lines, **labels)
            doubt = PositionDoubt(f"(rows of {first.label})", reason, gross_amounts(shared))
            doubts.setdefault(second.label, []).append(doubt)
    for file in files:
        if file.positions and file.label in doubts:
            all_doubts = (*file.positions.doubts, *doubts[file.label])
            file = replace(file, positions=replace(file.positions, doubts=all_doubts))
        yield file


def _column_of_books(positions: Positions, others: Sequence[Positions]) -> str | None:
    """Return an unused column whose values are all books of the other files, if it has no books."""
    known = {key for other in others for key in book_keys(other.rows["book"])} - {""}
    words = {} if positions.layout.book_column else positions.unused_words
    return next((c for c in words if set(book_keys(pd.Series(words[c]))) <= known), None)


def _file(path: Path, label: str, positions: Positions) -> PositionsFile:
    notes = (positions.understanding, *positions.notes)
    return PositionsFile(path, label, positions, positions.layout, notes)


def read_several(
    files: Sequence[tuple[Path, PositionOptions]], shared: PositionOptions, today: date
) -> list[PositionsFile]:
    """Read each file by its own options, and else by the `shared` ones, under today's codes.

    A shared option that names a column applies to the files that have it, and one of them must.
    """
    names = set(PositionOptions.model_fields)
    given = shared.model_dump(include=names, exclude_defaults=True)
    labels, read, unknown, matured = _labels(files), [], list[Refusal](), []
    for label in (label for label, count in Counter(labels).items() if count > 1):
        raise Refusal("given_twice", file=label)
    owns = [options.model_dump(include=names, exclude_defaults=True) for _, options in files]
    for (path, _), own, label in zip(files, owns, labels, strict=True):
        try:
            positions = _read(path, own, given, today, unknown if len(files) > 1 else None)
        except Refusal as refusal:
            if refusal.code != "all_matured":
                refusal.way_out += _OWN_OPTIONS if len(files) > 1 else ""
                raise
            matured.append(refusal)
            words = note("none_open", today=today).of(label)
            read.append(PositionsFile(path, label, None, refusal.draft, (words,)))
            continue
        read.append(_file(path, label, positions))
    counts = Counter(refusal.fields["name"] for refusal in unknown)
    if in_none := [lack for lack in unknown if counts[lack.fields["name"]] == len(files)]:
        raise in_none[0]
    if len(matured) == len(files):
        raise matured[0]
    opened = [file.positions for file in read if file.positions]
    for at, (file, own) in enumerate(zip(read, owns, strict=True)):
        is_guessed = file.positions and "layout" not in given | own
        if file.positions and is_guessed and (column := _column_of_books(file.positions, opened)):
            again = _read(file.path, own | {"book_column": column}, given, today, [])
            read[at] = _file(file.path, file.label, again)
    if len(files) > 1 and (sweeping := [name for name in _OF_EVERY_AMOUNT if name in given]):
        words = note("for_all_files", names=[f"--{name.replace('_', '-')}" for name in sweeping])
        read[0] = replace(read[0], notes=(*read[0].notes, words))
    return list(_with_overlaps(read, shared.may_overlap))
