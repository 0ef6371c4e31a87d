"""From a file to net amounts by book and currency: guess a layout or load one, and apply it."""

import hashlib
from dataclasses import replace
from datetime import date
from pathlib import Path

import pandas as pd

from fxtail.conventions import OPTIONS
from fxtail.reading.files.unpacking import file_bytes
from fxtail.reading.grid import Grid
from fxtail.reading.layout import Guess, with_draft
from fxtail.reading.layout_files import for_file, load_layouts
from fxtail.reading.notes import Description, note
from fxtail.reading.positions.applier import apply_layout
from fxtail.reading.positions.contract import (
    as_contract,
    reference_columns,
    resolved,
    unused_columns,
)
from fxtail.reading.positions.description import phrases
from fxtail.reading.positions.doubts import find_doubts
from fxtail.reading.positions.layout import PositionsLayout
from fxtail.reading.positions.options import PositionOptions
from fxtail.reading.positions.result import Positions, sums_of
from fxtail.reading.positions.rules import guess_layout
from fxtail.reading.refusals import NoTableError, Refusal, naming, together
from fxtail.reading.sheets import offering_a_layout, read_sheets

_MOST_BOOKS = 200
_BESIDE_A_LAYOUT = {
    "may_overlap",
    "layout",
    "sheet",
    "where",
    "ignore_columns",
    "ignore_totals",
    "year",
}
_OVERRULED = set(PositionOptions.model_fields) - _BESIDE_A_LAYOUT


def _from_saved(
    grid: Grid, saved: PositionsLayout, options: PositionOptions
) -> Guess[PositionsLayout]:
    layout = saved.with_flags(options.where, options.ignore_columns).changed(
        check_totals=saved.check_totals and not options.ignore_totals,
        year=options.year or saved.year,
    )
    overruled = list(options.model_dump(include=_OVERRULED, exclude_defaults=True))
    notes = (note("overruled", names=overruled),) if overruled else ()
    return Guess(resolved(grid, layout), notes=notes)


def _positions(
    grid: Grid, guess: Guess[PositionsLayout], options: PositionOptions, today: date
) -> Positions:
    layout = guess.layout
    with with_draft(layout):
        if guess.questions:
            raise together(guess.questions)
        applied = apply_layout(grid, layout, today)
    table, entries, ledger = applied.table, applied.entries.drop(columns="row"), applied.ledger
    doubts = tuple(
        {doubt.column: doubt for doubt in find_doubts(applied, layout, options)}.values()
    )
    references = reference_columns(table, layout)
    ledger.columns |= {column: "ignored" for column in layout.ignore if column not in references}
    unused = list(filter(table.distinct, unused_columns(table, layout)))
    ledger.leave_columns("not_used", [column for column in unused if column not in references])
    is_code_page = grid.separator and not grid.remark.lower().startswith("utf")
    if is_code_page and not "".join(entries["book"]).isascii():
        ledger.notes.append(note("code_page", remark=grid.remark))
    faults = [note("undated", question=str(fault)) for fault in applied.date_faults]
    notes = tuple(dict.fromkeys([*ledger.notes, *guess.notes, *faults]))
    date_faults = tuple(text for text in notes if text.code == "undated")

    sums, deals = sums_of(entries), entries[entries["product"].isin(OPTIONS)]
    digested = pd.concat([sums["flows"], deals[list(sums["flows"])]])
    hashes = pd.util.hash_pandas_object(digested.round({"amount": 4}), index=False)
    told, steady = phrases(table, entries, layout)
    count = len(table.body)
    noun = "row" if count == 1 else "rows"
    return Positions(
        **sums,
        entries=entries,
        unused_words={
            c: table.distinct(c) for c in unused if len(table.distinct(c)) <= _MOST_BOOKS
        },
        products_left_out=applied.products_left_out,
        notes=notes,
        understanding=Description(f"{count:,} {noun}: {'; '.join(told)}."),
        valued_in=layout.amounts_in,
        date_faults=date_faults,
        row_count=count,
        columns=tuple(column for column in table.numbers if table.headers[column]),
        reading=tuple(steady),
        digest=hashlib.sha256(hashes.to_numpy().tobytes()).hexdigest()[:16],
        has_totals=applied.has_totals,
        doubts=doubts,
        layout=as_contract(grid, layout),
        ledger=ledger,
    )


def read_positions(
    path: Path,
    decimal: str | None = None,
    options: PositionOptions | None = None,
    today: date | None = None,
) -> Positions:
    """Read any kind of file that quotes can come in. A negative amount, or (1,000), is owed.

    Deals that were due before `today` are left out. A column that is headed only "Date" holds due
    dates if most are after it.
    """
    given = options or PositionOptions.model_validate({"decimal": decimal})
    day = today or date.today()
    saved = load_layouts(given.layout, PositionsLayout) if given.layout else ()

    def read(grid: Grid, layout: PositionsLayout) -> Positions:
        guess = _from_saved(grid, layout, given) if saved else guess_layout(grid, given, day)
        return _positions(grid, guess, given, day)

    with naming(str(path)):
        data, saved = file_bytes(path), tuple(for_file(saved, path))
    sheets = read_sheets(str(path), data, given.sheet, saved, lambda _: [PositionsLayout()], read)
    tables = [grid for grid, refusal in sheets.refusals if not isinstance(refusal, NoTableError)]
    tables += [grid for grid, _ in sheets.results]
    with naming(str(path)), offering_a_layout(bool(saved)):
        if len(tables) > 1 and not (saved and len(sheets.results) == 1):
            raise Refusal("several_sheets", names=[grid.part_name for grid in tables])
        if not sheets.results:
            raise sheets.likeliest_refusal()
    ((grid, positions),) = sheets.results
    return replace(
        positions,
        notes=(*(text.of(path.name) for text in positions.notes), *sheets.notes_on_the_rest()),
        understanding=positions.understanding.of(path.name),
        doubts=tuple(replace(d, reason=d.reason.of(path.name)) for d in positions.doubts),
        layout=positions.layout.changed(sheet=grid.part_name if sheets.has_several else None),
    )
