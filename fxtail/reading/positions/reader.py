"""From a file to net amounts by book and currency."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.errors import InputError, listed
from fxtail.quotes.currencies import SUCCESSORS, current_code, unit_size
from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.files.unpacking import file_bytes, grids_in
from fxtail.reading.grid import TYPED, Grid, NoTableError, shown
from fxtail.reading.notes import Caution, Description, Note
from fxtail.reading.positions import scales, signs
from fxtail.reading.positions.control_totals import AmountColumn, check_totals
from fxtail.reading.positions.dating import dating_of
from fxtail.reading.positions.doubts import ask_of_the_rest
from fxtail.reading.positions.due_days import UNDATED
from fxtail.reading.positions.legs import Leg, find_legs
from fxtail.reading.positions.options import PositionOptions
from fxtail.reading.positions.reshaping import reshaped
from fxtail.reading.positions.rows import Sorted, codes_of, sort_rows
from fxtail.reading.positions.table import Table, find_table, is_amount
from fxtail.reading.positions.vocabulary import says
from fxtail.reading.refusals import naming


@dataclass(frozen=True)
class Positions:
    rows: pd.DataFrame
    """book (empty if none), currency and amount, summed by book and currency."""
    notes: tuple[Note, ...] = ()
    understanding: Note = Note()  # noqa: RUF009 (a string)
    valued_in: str | None = None
    """If the amounts are all values in this one currency."""
    flows: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The same amounts by book, currency and `due`, which is NaT for those without a date."""
    date_faults: tuple[str, ...] = ()
    """Why some that were meant to have a date have none."""
    sizes: pd.DataFrame = field(default_factory=pd.DataFrame)
    """currency; its gross amount, with nothing netted; and the count of its amounts."""
    row_count: int = 0
    columns: tuple[str, ...] = ()
    reading: tuple[str, ...] = ()
    """`understanding`, without what changes from day to day."""
    digest: str = ""
    """The same for two files with the same positions."""
    has_totals: bool = False

    def scaled(self, factors: Mapping[str, float]) -> Self:
        """With each amount times its currency's factor, if that has one."""
        rows, flows, sizes = (
            frame.assign(amount=frame["amount"] * frame["currency"].map(factors).fillna(1.0))
            for frame in (self.rows, self.flows, self.sizes)
        )
        return replace(self, rows=rows, flows=flows, sizes=sizes)

    def in_current_codes(self) -> Self:
        """Rates are stored under today's code, such as XCG for ANG."""
        if not (retired := sorted(set(self.rows["currency"]) & set(SUCCESSORS))):
            return self
        new = self if self.valued_in else self.scaled({code: unit_size(code) for code in retired})
        rows, flows, sizes = (
            frame.assign(currency=frame["currency"].map(current_code))
            .groupby(keys, as_index=False, dropna=False)
            .sum()
            for frame, keys in (
                (new.rows, ["book", "currency"]),
                (new.flows, ["book", "currency", "due"]),
                (new.sizes, ["currency"]),
            )
        )
        notes = (
            Caution(
                f"{code} is counted as {SUCCESSORS[code][0]}, at {SUCCESSORS[code][1]:,.12g} to one."
            )
            for code in retired
        )
        return replace(self, rows=rows, flows=flows, sizes=sizes, notes=(*self.notes, *notes))


def _book_column(table: Table) -> int | None:
    if name := table.options.book_column:
        return table.column_named(name)
    other = {*table.mostly(is_amount), *table.mostly(looks_like_date)}
    texts = [column for column in table.unused if column not in other and table.distinct(column)]
    texts = [column for column in texts if column not in scales.unit_columns(table)]
    if not any(table.header.values()):
        return texts[0] if texts else None
    named = [
        c
        for c in texts
        if says(table.header[c], "book") and not says(table.header[c], "type", "currency")
    ]
    if len(named) > 1:
        names = listed([table.name(column) for column in named])
        table.questions.append(f"Each of {names} could be the book. Give --book-column.")
    return named[0] if named else None


def _book_names(cells: "pd.Series[str]") -> "pd.Series[str]":
    """Names that differ only in case or Unicode form are one book, spelled as it first was."""
    names = cells.str.lstrip(TYPED).str.replace(r"[\x00-\x20\x7f]+", " ", regex=True)
    names = names.str.normalize("NFKC")
    return names.groupby(names.str.casefold()).transform("first")


def _leg_amounts(
    table: Table, leg: Leg, values: dict[int, Floats], remarks: list[str]
) -> dict[int, Floats]:
    amounts, codes = {}, codes_of(table, leg.currency)
    terms = " ".join(
        f"{'less' if side < 0 else 'plus'} {table.name(c)}" for c, side in leg.sides.items()
    )
    table.said.append(
        f"{terms.removeprefix('plus ')} in the currency of {table.name(leg.currency)}"
    )
    for column, side in leg.sides.items():
        own = np.nan_to_num(values[column])
        own = signs.as_owed(own) if side < 0 and not table.options.signed else own
        size = scales.column_scale(table, column, remarks)
        amounts[column] = own * size * scales.minor_scales(table, column, codes)
        scales.ask_of_other_money(table, column, codes, remarks)
    sizes = scales.currency_scales(table, leg.currency)
    return {column: own * sizes for column, own in amounts.items()}


def _signs(
    table: Table, legs: list[Leg], amounts: list[Floats], book: int | None, rows: Sorted
) -> list[Floats]:
    """What to multiply each leg's rows by."""
    found = [np.ones(len(table.body)) for _ in legs]
    is_headed = any(side < 0 for leg in legs for side in leg.sides.values())
    if is_headed and not table.options.side_column:
        return found
    is_opposed = len(legs) == 2 and bool((amounts[0] * amounts[1] <= 0).all())
    sides = None if is_opposed else signs.row_sides(table, book, rows.headings, amounts[0])
    if sides is not None:
        found[0][sides < 0] = signs.owed_sign(amounts[0][sides < 0])
        found[1:] = [-np.sign(found[0] * amounts[0]) * np.sign(other) for other in amounts[1:]]
    elif len(legs) == 2 and not (is_opposed or table.options.signed or table.questions):
        table.questions.append(
            "It has two legs, and nothing says which is paid. Give --short "
            f"{' or '.join(table.argument(min(leg.sides)) for leg in legs)} for that leg, or "
            "--signed if the amounts carry their signs."
        )
    else:
        signs.ask_of_titles(table, list(legs[0].sides), np.concatenate(amounts))
    return found


def _notes(table: Table, books: "pd.Series[str]") -> list[Note]:
    grid, notes = table.grid, list[Note]()
    if unused := [column for column in table.unused if table.distinct(column)]:
        numeric = table.mostly(is_amount)
        is_money = any(
            c in numeric and not says(table.header[c], "harmless", "amount") for c in unused
        )
        names = listed([table.name(column) for column in unused], 12)
        notes.append((Caution if is_money else Note)(f"Not used: {names}."))
    for column in table.mostly(looks_like_date):
        if says(table.header[column], "cleared"):
            words = "may have been paid, and are counted. Delete those that were."
            notes.append(Caution(f"The rows with a day in {table.name(column)} {words}"))
    if (
        grid.separator
        and not grid.remark.lower().startswith("utf")
        and not "".join(books).isascii()
    ):
        notes.append(
            Note(f"It was read as {grid.remark}. If book names look wrong, save it as UTF-8.")
        )
    return notes


def _positions(grid: Grid, options: PositionOptions, today: date) -> Positions:
    table = find_table(reshaped(grid), options)
    legs = find_legs(table)
    values = {column: table.numbers(column) for leg in legs for column in leg.sides}
    rows = sort_rows(table, legs, values)
    if not rows.is_position.any():
        raise NoTableError("It has only totals. Give rows such as TRY,1000000.")
    whole_body, written = table.body, values
    table.body = table.body[rows.is_position]
    values = {column: own[rows.is_position] for column, own in values.items()}
    book = _book_column(table)
    table.used.update([] if book is None else [book])
    by_row = scales.row_scales(table)
    amounts = [_leg_amounts(table, leg, values, rows.remarks) for leg in legs]
    totals = [by_row * np.sum([*columns.values()], axis=0) for columns in amounts]
    dating = dating_of(table, legs, today)
    factors = [by_row * own for own in _signs(table, legs, totals, book, rows)]
    ask_of_the_rest(table, legs, values)
    if table.questions:
        raise InputError(" Also: ".join(dict.fromkeys(table.questions)))
    checked = []
    for leg, factor, columns in zip(legs, factors, amounts, strict=True):
        for column, own in columns.items():
            counted = np.zeros(len(whole_body))
            counted[rows.is_position] = factor * own
            checked.append(AmountColumn(leg, column, written[column], counted))
    of_totals = list(check_totals(table, whole_body, rows, checked))

    books = pd.Series("", table.body.index) if book is None else _book_names(table.body[book])
    flows = pd.concat(
        pd.DataFrame(
            {
                "book": books,
                "currency": codes_of(table, leg.currency),
                "due": np.where(own != 0, dating.of(column), UNDATED).astype("datetime64[s]"),
                "amount": factor * own,
            }
        )
        for leg, factor, columns in zip(legs, factors, amounts, strict=True)
        for column, own in columns.items()
    )
    valued_in = (
        None if (options.amounts_in or "own").lower() == "own" else str(options.amounts_in).upper()
    )
    table.said += [f"as values in {valued_in}, at the latest rates"] * bool(valued_in)
    table.said += [f"books in {table.name(book)}"] if book is not None else []
    dated = flows.groupby(["book", "currency", "due"], as_index=False, dropna=False).sum()
    sizes = flows[["currency"]].assign(amount=flows["amount"].abs(), count=flows["amount"] != 0)
    hashes = pd.util.hash_pandas_object(dated.round({"amount": 4}), index=False)
    return Positions(
        flows.groupby(["book", "currency"], as_index=False)[["amount"]].sum(),
        (*rows.notes, *of_totals, *_notes(table, books), *map(Caution, dating.faults)),
        Description(f"{len(table.body):,} rows: {'; '.join(dict.fromkeys(table.said))}."),
        valued_in,
        dated,
        tuple(dating.faults),
        sizes.groupby("currency", as_index=False).sum(),
        len(table.body),
        tuple(shown(header, 200) for header in table.header.values() if header),
        table.reading,
        hashlib.sha256(hashes.to_numpy().tobytes()).hexdigest()[:16],
        bool(rows.is_total.any()),
    )


def read_positions(
    path: Path,
    decimal: str | None = None,
    options: PositionOptions | None = None,
    today: date | None = None,
) -> Positions:
    """Any kind of file that quotes can come in. A negative amount, or (1,000), is owed.

    A column that is headed only "Date" holds due dates if most are after `today`.
    """
    options = options or PositionOptions.model_validate({"decimal": decimal})
    with naming(str(path)):
        grids = grids_in(str(path), file_bytes(path), options.sheet)
        found: dict[str, Positions | InputError] = {}
        passed, complaints = list[Note](), []
        for grid in grids:
            name = grid.sheet or grid.name.rpartition(":")[2]
            try:
                if grid.is_hidden:
                    raise NoTableError("It is hidden. Give --sheet to read it.")
                found[name] = _positions(grid, options, today or date.today())
            except NoTableError as error:
                complaints.append(error)
                passed += [Note(f"Passed over {name!r}: {str(error).rpartition('. ')[0]}.")] * (
                    grid.is_hidden or not grid.cells.empty
                )
            except InputError as error:
                found[name] = error
        if len(found) > 1:
            names = listed(list(map(repr, found)))
            raise InputError(
                f"Each of {names} holds positions. Give --sheet, or put them in one table."
            )
        if not found:
            raise complaints[0] if complaints else NoTableError("It holds no table.")
        (one,) = found.values()
        if isinstance(one, InputError):
            raise one
    notes = tuple(note.of(path.name) for note in (*one.notes, *passed))
    return replace(one, notes=notes, understanding=one.understanding.of(path.name))
