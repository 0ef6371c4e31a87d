"""Tell positions from totals, headings and remarks. A broken position is refused."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Floats
from fxtail.errors import InputError
from fxtail.portfolio.positions.legs import Leg
from fxtail.portfolio.positions.table import Table, code_or_letters, is_amount
from fxtail.portfolio.positions.vocabulary import says, says_only, scales_in, side_of
from fxtail.sources.notes import Note
from fxtail.sources.tables.grid import shown

_LARGEST_AMOUNT = 1e30


@dataclass(frozen=True)
class Sorted:
    is_position: Bools
    headings: "pd.Series[str]"
    """For each position, the last line of words above it."""
    remarks: list[str]
    notes: list[Note]


def codes_of(table: Table, column: int) -> "pd.Series[str]":
    cells = table.body[column]
    return cells.map({cell: code_or_letters(cell) or "" for cell in cells.unique()}).astype("str")


def _is_bare_total(text: str) -> bool:
    return says(text, "total", "net") and says_only(
        text.lower().replace("grand", ""), "total", "net"
    )


def _totals(table: Table, leg: Leg, amounts: Floats) -> Bools:
    """Rows that only add up others, though they have a currency and an amount as positions do."""
    cells, kinds = table.body, pd.factorize(codes_of(table, leg.currency))[0]
    is_total = (
        cells[leg.currency]
        .map(lambda cell: says(cell, "total", "net"))
        .to_numpy(dtype=bool, copy=True)
    )
    for column in (c for c in table.header if c not in (leg.currency, *leg.sides)):
        telling = [
            cell
            for cell in table.distinct(column)
            if not is_amount(cell) and says(cell, "total", "net")
        ]
        names = cells[column].tolist()
        for row in np.flatnonzero(cells[column].isin(telling)):
            # "Desk A total" is one, and "Total Return Fund" is none: only the sum can tell.
            above = amounts[:row][(kinds[:row] == kinds[row]) & ~is_total[:row]]
            is_sum = np.isclose(np.cumsum(above[::-1]), amounts[row], rtol=1e-6).any()
            is_sum &= (
                names[row - 1] != names[row] or is_total[row - 1]
            )  # else it is an ordinary book
            is_named_so = says_only(names[row].split()[-1], "total") or _starts_as_total(
                names[row], cells.iloc[:row]
            )
            is_bare = _is_bare_total(names[row]) and (says(names[row], "total") or len(above) > 0)
            is_total[row] |= is_bare or (is_sum and (is_named_so or len(above) > 1))
    return is_total


def _starts_as_total(name: str, above: pd.DataFrame) -> bool:
    """As "Total Sales" does below the rows of Sales."""
    rest = name.partition(" ")[2].strip().lower()
    return any(cell.lower() == rest for cell in above.tail(200).to_numpy().flat)


def _refuse(table: Table, leg: Leg, row: int, values: dict[int, Floats]) -> InputError:
    cells = table.body.iloc[row]
    bad = next((c for c in leg.sides if cells[c] and np.isnan(values[c][row])), min(leg.sides))
    return InputError(
        f"Line {cells.name} has {shown(cells[leg.currency])!r} for a currency and "
        f"{shown(cells[bad])!r} for an amount. Give a code and a number, such as TRY and -1000, "
        "or delete the line."
    )


def sort_rows(table: Table, legs: list[Leg], values: dict[int, Floats]) -> Sorted:
    body = table.body
    is_good, is_remark = np.ones(len(body), dtype=bool), np.ones(len(body), dtype=bool)
    is_total = _totals(table, legs[0], np.nansum([values[c] for c in legs[0].sides], axis=0))
    is_repeat = (body == pd.Series(table.header)).all(axis=1).to_numpy()
    for leg in legs:
        is_blank = (body[list(leg.sides)] == "").to_numpy().T
        is_number = np.array([np.abs(values[column]) < _LARGEST_AMOUNT for column in leg.sides])
        has_code = (codes_of(table, leg.currency) != "").to_numpy()
        is_whole = has_code & (is_number | is_blank).all(axis=0) & is_number.any(axis=0)
        is_sentence = (body[leg.currency].str.count(" ") >= 3) | body[leg.currency].map(
            scales_in
        ).map(bool)
        is_words = ~has_code | (is_sentence.to_numpy() & ((body != "").sum(axis=1) == 1).to_numpy())
        is_words &= ~body[list(leg.sides)].map(is_amount).any(axis=1).to_numpy()
        for row in np.flatnonzero(~is_whole & ~is_words & ~is_total & ~is_repeat):
            if has_code[row] or not says(" ".join(body.iloc[row]), "total", "net"):
                raise _refuse(table, leg, int(row), values)
        is_good, is_remark = is_good & is_whole, is_remark & is_words
    is_position = is_good & ~is_total
    texts = body[~is_position].apply(
        lambda row: " ".join(filter(None, row)), axis=1, result_type="reduce"
    )
    notes = [
        Note(f"Line {line} is no position and was left out: {shown(text)}")
        for line, text in texts.items()
    ]
    remarks = texts[(is_remark & ~is_repeat & ~is_total)[~is_position]].astype("str")
    headings = remarks.reindex(body.index).ffill().fillna("")[is_position]
    is_sided = any(map(side_of, headings.unique())) or bool(table.options.short)
    return Sorted(
        is_position,
        headings.where(pd.Series(is_sided, headings.index), ""),
        remarks.tolist(),
        notes,
    )
