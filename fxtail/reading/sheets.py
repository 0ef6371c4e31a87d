"""Read each table of a file: by its saved layouts, or else by guessing."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from fxtail.reading.files.unpacking import grids_in
from fxtail.reading.grid import Grid
from fxtail.reading.layout import L
from fxtail.reading.notes import Note, note
from fxtail.reading.refusals import NoTableError, NotDailyError, Refusal, naming, unknown
from fxtail.reading.table import plain

R = TypeVar("R")
_BY_LAYOUT = "Or describe the file in a layout: --save-layout FILE writes a draft to edit."
_BY_NEW_LAYOUT = "If the file is right, edit its layout, or make another with --save-layout."


@dataclass
class Sheets(Generic[R]):
    """What became of a file's tables."""

    results: list[tuple[Grid, R]] = field(default_factory=list)
    refusals: list[tuple[Grid, Refusal]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    has_several: bool = False
    """Whether a layout must name its sheet."""

    def likeliest_refusal(self) -> Refusal:
        """That of the table which came nearest to being read."""
        refusals = [refusal for _, refusal in self.refusals] or [NoTableError("no_table")]
        return min(
            refusals, key=lambda r: (isinstance(r, NoTableError), isinstance(r, NotDailyError))
        )

    def notes_on_the_rest(self) -> list[Note]:
        """One for each table that was not read, unless it is empty."""
        notes = list(self.notes)
        for grid, refusal in self.refusals:
            if not isinstance(refusal, NoTableError):
                notes.append(note("sheet_left_out", refusal=str(refusal)))
            elif not grid.cells.empty:
                notes.append(note("passed_over", place=grid.name, cause=refusal.cause))
        return notes


@contextmanager
def offering_a_layout(has_layout: bool) -> Iterator[None]:
    """End a refusal with the way out, unless no layout could help."""
    try:
        yield
    except Refusal as refusal:
        if not isinstance(refusal, NotDailyError) and refusal.code != "empty":
            refusal.way_out = _BY_NEW_LAYOUT if has_layout else _BY_LAYOUT
        raise


def read_sheets(
    name: str,
    data: bytes,
    sheet: str | None,
    saved: Sequence[L],
    first_layouts: Callable[[Grid], list[L]],
    read: Callable[[Grid, L], R],
) -> Sheets[R]:
    """Call `read` on each table, and refuse the file if none can be read.

    Without `saved` layouts, `first_layouts` gives one to start from for each table in a sheet.
    """
    named = {layout.sheet for layout in saved}
    with naming(name):
        grids = grids_in(name, data, sheet or (min(named) if len(named) == 1 else None))  # type: ignore[type-var]
    sheets = Sheets[R](has_several=len(grids) > 1 or bool(sheet))
    with naming(name), offering_a_layout(bool(saved)):
        present = [grid.part_name for grid in grids]
        for wanted in filter(None, named if len(named) > 1 and not sheet else ()):
            if plain(wanted) not in map(plain, present):
                raise unknown("sheet", wanted, present)
        for grid in grids:
            layouts = [
                layout
                for layout in saved
                if len(named) == 1 or plain(layout.sheet or "") == plain(grid.part_name)
            ]
            if grid.is_hidden or (saved and not layouts):
                sheets.notes.append(
                    note("hidden" if grid.is_hidden else "unlisted", place=grid.name)
                )
                continue
            for layout in layouts or first_layouts(grid):
                try:
                    with naming(grid.name):
                        if grid.cells.empty:
                            raise NoTableError("empty")
                        sheets.results.append((grid, read(grid, layout)))
                except Refusal as refusal:
                    if saved and refusal.fields.get("kind") in ("column", "date column"):
                        refusal.code = "missing_column"
                    if saved and (layout.sheet or len(grids) == 1):
                        raise
                    if refusal.draft and sheets.has_several:
                        refusal.draft = refusal.draft.changed(sheet=grid.part_name)
                    sheets.refusals.append((grid, refusal))
    return sheets
