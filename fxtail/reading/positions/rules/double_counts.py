"""Rules for rows that would count the same money twice."""

from itertools import permutations

import numpy as np
import pandas as pd

from fxtail.reading.cells.words import folded
from fxtail.reading.grid import TYPED
from fxtail.reading.layout import Findings
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import says, span_of
from fxtail.reading.refusals import Refusal

_MOST_LEVELS, _A_CENT = 4, 0.011


def _sums_up(rows: pd.DataFrame, whole: str, part: str) -> bool:
    """Whether the rows of kind `part` add up to those of kind `whole`: by currency, or run by run."""
    wholes, parts = (rows[rows["kind"] == kind].groupby("code")["amount"] for kind in (whole, part))
    gaps = wholes.sum().sub(parts.sum(), fill_value=0).abs()
    if parts.count().sum() > wholes.count().sum() and (gaps < _A_CENT).all():
        return True
    starts = (rows["kind"] != part) | (rows["kind"].shift() != part)
    runs = rows.groupby(starts.cumsum()).agg(
        kind=("kind", "first"), amount=("amount", "sum"), size=("kind", "size")
    )
    for beside in (runs.shift(1), runs.shift(-1)):
        gaps = (beside["amount"] - runs["amount"]).abs()
        is_summed = (beside["kind"] == whole) & (gaps < _A_CENT)
        if runs["size"].max() > 1 and is_summed[runs["kind"] == part].all():
            return True
    return False


def summaries_with_lots(clues: PositionClues) -> Findings:
    """Ask if one kind of row only adds up another. A blank or a filled cell is a kind too."""
    if clues.options.all_rows or not clues.sums[0].any():
        return
    amounts = pd.DataFrame({"code": clues.legs[0].codes, "amount": clues.sums[0]})
    for column in clues.wordy:
        cells = clues.table.body[column].str.lstrip(TYPED)
        is_label = column not in clues.dated and not clues.says(column, "party")
        is_few = is_label and cells.nunique() <= _MOST_LEVELS
        by_fill = pd.Series(np.where(cells == "", f"{column}=", f"{column}!="), cells.index)
        for kinds in (f"{column}=" + cells, by_fill) if is_few else (by_fill,):
            rows = amounts.set_axis(cells.index).assign(kind=kinds)
            for whole, part in permutations(kinds.unique(), 2):
                if _sums_up(rows, whole, part):
                    yield Refusal("summaries", whole=whole, part=part)
                    return


def total_on_each_line(clues: PositionClues) -> Findings:
    """An invoice's total on each of its lines counts once, if a column of line totals proves it."""
    layout, body = clues.layout, clues.table.body
    if layout.once_per or len(layout.amounts) > 1 or clues.options.all_rows:
        return
    written = pd.Series(clues.legs[0].written[layout.amounts[0].column], body.index)
    facts = body[list(layout.due_columns)].assign(_amount=clues.sums[0], _code=clues.legs[0].codes)
    keys = [c for c in clues.unused if c not in clues.dated and all(body[c] != "")]
    for key in sorted(keys, key=lambda column: not clues.says(column, "document")):
        count = body[key].nunique()
        if count == len(body) or len(facts.assign(_key=body[key]).drop_duplicates()) > count:
            continue
        for column in (column for column in clues.numeric if column != key):
            lines = pd.Series(clues.table.values(column, layout.decimal), body.index)
            if np.allclose(lines.groupby(body[key]).transform("sum"), written, 0, 5 * _A_CENT):
                yield {"once_per": key, "ignore": (*layout.ignore, column)}
                return
        if clues.says(key, "document") and not clues.says(key, "type", "currency", "status"):
            yield Refusal("repeated_amount", column=key)
            return


def balances(clues: PositionClues) -> Findings:
    """Balances of several days, or among a forecast's flows, must not be added up."""
    for column in clues.dated:
        days = clues.table.distinct(column)
        is_as_of = folded(column).startswith(("as of", "as at"))
        if len(days) > 1 and (is_as_of or clues.says(column, "snapshot", "stock")):
            yield Refusal("several_days", column=column, filter=f"{column}={days[-1]}")
    periods = [column for column in clues.layout.amount_columns if span_of(clues.header(column))]
    if len(periods) > 1 and not clues.options.all_rows:
        for column in (column for column in clues.whole.columns if column not in periods):
            for cell in clues.table.distinct(column):
                if says(cell, "standing") and says(cell, "stock"):
                    yield Refusal("balance_row", cell=cell, filter=f"{column}!={cell}")
