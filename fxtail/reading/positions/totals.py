"""Rows that only add up others, though they have a currency and an amount as positions do."""

import re

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Floats, Ints
from fxtail.reading.grid import matches
from fxtail.reading.notes import Note, note
from fxtail.reading.positions.legs import Leg
from fxtail.reading.positions.money import code_of, is_amount
from fxtail.reading.positions.vocabulary import says, says_only, side_of, span_of
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import Table

_HALF_A_CENT = 0.005


def says_total(text: str) -> bool:
    return says(text, "total", "total_row")


def says_total_or_net(text: str) -> bool:
    """A text such as "Net 30" is a term of payment, and no sum."""
    return says_total(text) or (says(text, "net") and not re.search(r"\d", text))


def _is_bare(text: str, *more: str) -> bool:
    """Whether it says "total" or "net", and beside that only a currency or words of those kinds."""
    words = " ".join(word for word in text.split() if word.lower() != "grand" and not code_of(word))
    kinds = ("total", "total_row", "net", "amount", *more)
    return says_total_or_net(text) and says_only(words, *kinds)


def group_name(text: str) -> str:
    """What a total is of, in lower case: "sales" for "Total for Sales USD". Empty if of all."""
    if _is_bare(text, "of_all"):
        return ""
    words = (word for word in text.split() if not (says_total(word) or code_of(word)))
    return " ".join(words).lower().strip(" :").removeprefix("for ")


def labelled_totals(table: Table, leg: Leg, labels: list[str], notes: list[Note]) -> Bools:
    """For each row, whether its currency or one of the columns `labels` calls it a total."""
    amounts, is_total = np.nansum([*leg.written.values()], axis=0), np.zeros(len(leg.codes), bool)
    if leg.currency_column:
        is_total |= table.rows_where(leg.currency_column, says_total_or_net)
    for column in labels:
        names = table.body[column].tolist()
        is_telling = table.rows_where(column, lambda c: not is_amount(c) and says_total_or_net(c))
        for row in np.flatnonzero(is_telling):
            name = names[row]
            above = amounts[:row][(leg.codes[:row] == leg.codes[row]) & ~is_total[:row]]
            is_new = names[row - 1] != name or is_total[row - 1]  # else it is an ordinary book
            follows_rows = is_new and len(above) > 0
            group = group_name(name) if is_new and says_total(name) else ""
            # "Desk A total" is one, and "Total Return Fund" is none: only the sum can tell.
            is_sum = is_new and np.isclose(np.cumsum(above[::-1]), amounts[row], rtol=1e-6).any()
            cells_above = table.body.iloc[max(row - 200, 0) : row].to_numpy().flat if group else ()
            is_bare = _is_bare(name) and (says(name, "total") or follows_rows)
            is_grand = follows_rows and says_total(name) and _is_bare(name, "of_all")
            is_proven = is_sum and (says_only(name.split()[-1], "total") or len(above) > 1)
            names_group = any(cell.lower() == group for cell in cells_above)
            is_total[row] |= is_bare or is_grand or is_proven or names_group
            if not is_total[row] and follows_rows and (side_of(group) or span_of(group)):
                notes.append(note("counted_total", line=table.body.index[int(row)], name=name))
    return is_total


def starred_totals(table: Table, labels: list[str]) -> Bools:
    """For each row, whether it is one of SAP's totals, which have asterisks and no other label."""
    is_starred = np.any([table.body[column].str.startswith("*") for column in labels], axis=0)
    if len(labels) < 2 or not is_starred.any():
        return np.zeros(len(table.body), dtype=bool)
    is_bare = np.all([matches(table.body[column], r"\**") for column in labels], axis=0)
    return np.asarray(is_starred & is_bare)


def _sums_among(rows: Ints, amounts: Floats, is_filled: Bools) -> dict[int, bool]:
    """Return those of one currency's rows that add up all since the last such row, or all so far.

    Each maps to whether it leaves a label blank that the others fill. The result is empty unless
    the last row is such a sum.
    """
    sums, run_count, whole_count = {}, 0, 0
    run_sum = whole_sum = 0.0
    always_filled = set(range(is_filled.shape[1]))
    for row in rows.tolist():
        amount, filled = float(amounts[row]), is_filled[row].tolist()
        blanks = {label for label in always_filled if not filled[label]}
        least = 1 if blanks else 2
        is_run = run_count >= least and abs(amount - run_sum) < _HALF_A_CENT
        if is_run or (whole_count >= least and abs(amount - whole_sum) < _HALF_A_CENT):
            sums[row], run_count, run_sum = bool(blanks), 0, 0.0
        else:
            run_count, whole_count = run_count + 1, whole_count + 1
            run_sum, whole_sum = run_sum + amount, whole_sum + amount
            always_filled -= blanks
    return {} if run_count else sums


def _doubtful_sums(cells: pd.DataFrame, lines: list[int]) -> Refusal:
    """The refusal of rows that add up the others, with a filter if some label tells them apart."""
    for column in cells:
        kind, *more = cells[column].loc[lines].unique()
        if not more and (cells[column].drop(lines) != kind).all():
            return Refusal("summaries", whole=f"{column}={kind}", part=f"{column}!={kind}")
    return Refusal("sums_of_rows", lines=lines)


def unlabelled_totals(
    table: Table, leg: Leg, labels: list[str], candidates: Bools, notes: list[Note]
) -> Bools:
    """For each row, whether it is one of `candidates` and a total by its sum and its blanks."""
    amounts, is_total = np.nansum([*leg.written.values()], axis=0), np.zeros(len(leg.codes), bool)
    named = [column for column in labels if not says(table.header(column), "remark")]
    is_filled = np.array([leg.codes != "", *(~matches(table.body[c], r"\**") for c in named)]).T
    candidates = candidates & (amounts != 0) & np.isfinite(amounts)
    for code in pd.unique(leg.codes[candidates]):
        rows = np.flatnonzero(candidates & (leg.codes == code))
        # A pivot table has each sum above its rows. That is never sure enough to leave one out.
        above = dict.fromkeys(_sums_among(rows[::-1], amounts, np.ones_like(is_filled)), False)
        sums = _sums_among(rows, amounts, is_filled) or above
        lines = table.body.index[sorted(sums)].tolist()
        if all(sums.values()):
            is_total[list(sums)] = True
            if sums and len(rows) == 2:  # two equal amounts may be chance
                notes.append(note("unlabelled_total", lines=lines))
        elif len(sums) > 1:
            raise _doubtful_sums(table.body[named].iloc[rows], lines)
        else:
            notes.append(note("counted_sum", line=lines[0]))
    return is_total
