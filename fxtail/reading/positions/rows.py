"""Tell positions from totals, headings and remarks. A broken position is refused, never dropped."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fxtail.arrays import Bools
from fxtail.quotes.currencies import known_codes
from fxtail.reading.cells.numbers import is_missing, looks_like_number
from fxtail.reading.filter_syntax import parse_filter
from fxtail.reading.filters import filtered_columns, passing_rows, record_filters
from fxtail.reading.grid import remembered
from fxtail.reading.notes import FileLedger, note
from fxtail.reading.positions import totals
from fxtail.reading.positions.layout import HEADINGS, PositionsLayout
from fxtail.reading.positions.legs import Leg, legs_of, row_text
from fxtail.reading.positions.money import is_amount
from fxtail.reading.positions.vocabulary import scales_in
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import Table

_LARGEST_AMOUNT = 1e30
_ROW_KEYS = {"amounts", "decimal", "currencies", "where", "once_per", "unlabelled_totals"}


@dataclass(frozen=True)
class RowKinds:
    """The masks have a value for each row under the header."""

    is_position: Bools
    is_filtered: Bools
    """It would be a position, but for a filter or `once_per`."""
    is_total: Bools
    positions: Table
    """Their rows, with the last line of words above each as the column HEADINGS."""
    remarks: "pd.Series[str]"
    """The lines of words, by line."""
    ledger: FileLedger


def has_code_and_number(cells: list[str]) -> bool:
    return any(cell in known_codes() for cell in cells) and any(map(looks_like_number, cells))


def stray_position(cells: "pd.Series[str]") -> Refusal:
    return Refusal("stray_position", line=cells.name, text=row_text(cells))


def _states(table: Table, leg: Leg) -> tuple[Bools, Bools, Bools]:
    """Return three masks of rows: where this leg is whole, where empty, and where only words."""
    is_blank = np.array([table.body[column] == "" for column in leg.written])
    is_number = np.array([np.abs(values) < _LARGEST_AMOUNT for values in leg.written.values()])
    has_code = leg.codes != ""
    is_whole = has_code & (is_number | is_blank).all(axis=0) & is_number.any(axis=0)
    is_nil = [table.rows_where(c, is_missing) | (values == 0) for c, values in leg.written.items()]
    is_empty = np.all(is_nil, axis=0)
    is_words = ~np.any([table.rows_where(column, is_amount) for column in leg.written], axis=0)
    if column := leg.currency_column:
        is_sentence = table.rows_where(column, lambda cell: cell.count(" ") >= 3 or scales_in(cell))
        is_empty &= table.rows_where(column, is_missing)
        is_words &= ~has_code | (is_sentence & ((table.body != "").sum(axis=1) == 1).to_numpy())
    return is_whole, is_empty, is_words


def _broken(table: Table, leg: Leg, row: int) -> Refusal:
    cells = table.body.iloc[row]
    unread = [c for c, values in leg.written.items() if cells[c] and np.isnan(values[row])]
    currency = cells[leg.currency_column] if leg.currency_column else leg.codes[row]
    amount = cells[(unread or list(leg.written))[0]]
    code = "unread_amount" if unread and looks_like_number(amount) else "broken_row"
    return Refusal(code, line=cells.name, currency=currency, amount=amount)


def _totals(
    table: Table, layout: PositionsLayout, legs: list[Leg], passes: Bools, ledger: FileLedger
) -> Bools:
    filters = [text for text in layout.where if parse_filter(text).is_equal]
    used = {name for leg in legs for name in (leg.currency_column, *leg.written)}
    labels = [c for c in table.columns if c not in (*used, *filtered_columns(table, filters))]
    is_total = np.zeros(len(table.body), dtype=bool)
    for leg in legs[:1] if layout.has_two_legs else legs:
        is_total |= totals.labelled_totals(table, leg, labels, ledger.notes)
        if layout.unlabelled_totals:
            is_total |= totals.starred_totals(table, labels)
            candidates = passes & ~is_total
            is_total |= totals.unlabelled_totals(table, leg, labels, candidates, ledger.notes)
    return is_total


def _repeats(table: Table, layout: PositionsLayout, rows: Bools) -> Bools:
    """Which of `rows` repeat an amount that an earlier one has for the same `once_per`."""
    is_repeat = np.zeros(len(rows), dtype=bool)
    if layout.once_per:
        same = [name for a in layout.amounts for name in (a.column, a.currency_column) if name]
        cells = table.body[rows]
        has_key = cells[layout.once_per] != ""
        is_repeat[rows] = cells.duplicated([layout.once_per, *same]) & has_key
    return is_repeat


def _classified(
    table: Table, legs: list[Leg], is_total: Bools, passes: Bools
) -> tuple[Bools, Bools, Bools, Bools]:
    """Return masks of the sound positions, the totals, the remarks and the repeated headers.

    A row that is none of these is refused if it `passes` the filters.
    """
    is_header = np.all([table.body[c] == table.header(c) for c in table.numbers], axis=0)
    whole, empty, words = np.array([_states(table, leg) for leg in legs]).transpose(1, 0, 2)
    is_good = whole.any(axis=0) & (whole | empty).all(axis=0) & ~is_total
    is_odd = ~(is_good | is_total | is_header)
    is_remark, is_total = is_odd & words.all(axis=0), is_total.copy()
    for row in np.flatnonzero(is_odd).tolist():
        cells = table.body.iloc[row]
        if is_remark[row] and not has_code_and_number(cells.tolist()):
            continue
        broken_leg = legs[np.argmin(whole[:, row] | empty[:, row])]
        has_code = broken_leg.currency_column and broken_leg.codes[row]
        if not has_code and totals.says_total_or_net(" ".join(cells)):
            is_total[row], is_remark[row] = True, False
        elif passes[row]:
            raise stray_position(cells) if is_remark[row] else _broken(table, broken_leg, row)
    return is_good, is_total, is_remark, is_header


@remembered
def _sorted_rows(table: Table, keys: str) -> RowKinds:
    layout, body, ledger = PositionsLayout.model_validate_json(keys), table.body, FileLedger()
    legs, passes = legs_of(table, layout), passing_rows(table, layout.where)
    is_total = _totals(table, layout, legs, passes, ledger)
    is_good, is_total, is_remark, is_header = _classified(table, legs, is_total, passes)
    is_data = ~(is_total | is_remark | is_header)
    record_filters(table, layout.where, is_data, ledger)
    is_repeat = _repeats(table, layout, is_good & passes)
    ledger.leave_rows("repeated", body.index[is_repeat], column=layout.once_per)
    others = body[~is_data]
    texts = pd.Series(list(map(row_text, others.to_numpy())), others.index, "str")
    ledger.rows |= dict.fromkeys(texts.index, "no_position")
    ledger.notes += (note("no_position", line=line, text=text) for line, text in texts.items())

    is_position, remarks = is_good & passes & ~is_repeat, texts[is_remark[~is_data]]
    headings = np.array(["", *remarks], dtype=object)[np.cumsum(is_remark)]
    headed = table.with_column(HEADINGS, "", pd.Series(headings, body.index, "str"))
    is_filtered = is_good & ~is_position
    return RowKinds(is_position, is_filtered, is_total, headed.only(is_position), remarks, ledger)


def sort_rows(table: Table, layout: PositionsLayout) -> RowKinds:
    """Return what each row is. The guesser asks after every rule, so the answer is cached."""
    return _sorted_rows(table, layout.model_dump_json(include=_ROW_KEYS))
