"""Tell positions from totals, headings and remarks. A broken position is refused."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Floats
from fxtail.errors import InputError
from fxtail.reading.grid import shown
from fxtail.reading.notes import Note
from fxtail.reading.positions.legs import Leg
from fxtail.reading.positions.table import Table, code_or_letters, is_amount
from fxtail.reading.positions.totals import find_totals, says_total_or_net
from fxtail.reading.positions.vocabulary import says, scales_in, side_of

_LARGEST_AMOUNT = 1e30


@dataclass(frozen=True)
class Sorted:
    is_position: Bools
    headings: "pd.Series[str]"
    """For each position, the last line of words above it."""
    remarks: list[str]
    notes: list[Note]
    is_total: Bools
    is_void: Bools


def codes_of(table: Table, column: int) -> "pd.Series[str]":
    cells = table.body[column]
    return cells.map({cell: code_or_letters(cell) or "" for cell in cells.unique()}).astype("str")


def _refuse(table: Table, leg: Leg, row: int, values: dict[int, Floats]) -> InputError:
    cells = table.body.iloc[row]
    bad = next((c for c in leg.sides if cells[c] and np.isnan(values[c][row])), min(leg.sides))
    return InputError(
        f"Line {cells.name} has {shown(cells[leg.currency])!r} for a currency and "
        f"{shown(cells[bad])!r} for an amount. Give a code and a number, such as TRY and -1000, "
        "or delete the line."
    )


def _is_void(table: Table) -> Bools:
    """Cancelled deals and the like."""
    is_void = np.zeros(len(table.body), dtype=bool)
    for column in () if table.options.all_rows else table.unused:
        words = [cell for cell in table.distinct(column) if cell.isalpha() and says(cell, "void")]
        is_void |= table.body[column].isin(words).to_numpy()
    return is_void


def _ask_of_blocks(table: Table, texts: "pd.Series[str]", is_position: Bools) -> None:
    lines = table.body.index[is_position]
    between = texts[(texts.index > lines.min()) & (texts.index < lines.max())] if len(lines) else []
    for text in () if table.options.unit else between:
        if scales_in(text) or says(text, "scale"):
            table.questions.append(
                f"{shown(text, 80)!r} may give the rows below it a unit of their own. Put each "
                "row's unit in a column, or give --unit if it is the same for all."
            )


def sort_rows(table: Table, legs: list[Leg], values: dict[int, Floats]) -> Sorted:
    body = table.body
    is_good, is_remark = np.ones(len(body), dtype=bool), np.ones(len(body), dtype=bool)
    notes, kinds = list[Note](), pd.factorize(codes_of(table, legs[0].currency))[0]
    amounts = np.nansum([values[column] for column in legs[0].sides], axis=0)
    totals, is_void = find_totals(table, legs[0], kinds, amounts, notes), _is_void(table)
    is_total = totals | is_void
    is_repeat = (body == pd.Series(table.header)).all(axis=1).to_numpy()
    for leg in legs:
        is_blank = (body[list(leg.sides)] == "").to_numpy().T
        is_number = np.array([np.abs(values[column]) < _LARGEST_AMOUNT for column in leg.sides])
        has_code = (codes_of(table, leg.currency) != "").to_numpy()
        is_whole = has_code & (is_number | is_blank).all(axis=0) & is_number.any(axis=0)
        cells = body[leg.currency]
        is_sentence = cells.isin([c for c in cells.unique() if c.count(" ") >= 3 or scales_in(c)])
        is_words = ~has_code | (is_sentence.to_numpy() & ((body != "").sum(axis=1) == 1).to_numpy())
        is_words[is_words] = ~body.loc[is_words, list(leg.sides)].map(is_amount).any(axis=1)
        for row in np.flatnonzero(~is_whole & ~is_words & ~is_total & ~is_repeat):
            if has_code[row] or not says_total_or_net(" ".join(body.iloc[row])):
                raise _refuse(table, leg, int(row), values)
            totals[row] = True
        is_good, is_remark = is_good & is_whole, is_remark & is_words
    is_position = is_good & ~is_total
    others = body[~is_position]
    texts = pd.Series(
        [" ".join(filter(None, row)) for row in others.to_numpy()], others.index, "str"
    )
    notes += (
        Note(f"Line {line} is no position and was left out: {shown(text)}")
        for line, text in texts[~texts.index.duplicated()].items()
    )
    is_heading = is_remark & ~is_repeat & ~is_total & ~is_position
    remarks = texts[is_heading[~is_position]]
    _ask_of_blocks(table, remarks, is_position)
    above = np.array(["", *remarks], dtype=object)[np.cumsum(is_heading)][is_position]
    is_sided = any(map(side_of, remarks.unique())) or bool(table.options.short)
    headings = pd.Series(above if is_sided else "", body.index[is_position], "str")
    return Sorted(is_position, headings, remarks.tolist(), notes, totals & ~is_void, is_void)
