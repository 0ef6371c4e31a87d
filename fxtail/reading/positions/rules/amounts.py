"""Choose the columns of amounts from all that hold numbers, by an ordered list of small rules."""

from collections.abc import Sequence

import numpy as np

from fxtail.reading.cells.periods import with_years
from fxtail.reading.cells.words import words_in
from fxtail.reading.doubts import are_identifiers
from fxtail.reading.positions.legs import owed_sign
from fxtail.reading.positions.money import is_amount, is_translated
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import (
    is_money,
    period_in,
    says,
    says_only,
    side_of,
    span_of,
)
from fxtail.reading.refusals import Refusal


def _unclear(columns: Sequence[str]) -> Refusal:
    return Refusal("which_amount", columns=list(columns))


def adds_up_to(clues: PositionClues, parts: Sequence[str], column: str) -> bool:
    """Whether the parts, with those that are owed subtracted, give that column."""
    values = {part: np.nan_to_num(clues.numbers(part)) for part in parts}
    signed = [owed_sign(own) * own if clues.side(part) < 0 else own for part, own in values.items()]
    stated = clues.numbers(column)
    slack = len(parts) * min(np.abs(np.nan_to_num(stated)).max() / 100, 1)
    is_near = np.isclose(np.sum(signed, axis=0), stated, rtol=1e-3, atol=slack)
    return bool(is_near[~np.isnan(stated)].all())


def _counts_up(clues: PositionClues, column: str) -> bool:
    """Whether it holds invoice numbers, under a header that does not say so."""
    cells = clues.table.distinct(column)
    is_ordered = len(cells) > 3 and cells in (sorted(cells), sorted(cells, reverse=True))
    return is_ordered and are_identifiers(cells) and not is_money(clues.header(column))


def _likely(clues: PositionClues, columns: list[str]) -> list[str]:
    likely = [c for c in columns if is_money(clues.header(c)) or not clues.says(c, "harmless")]
    return [column for column in likely if "%" not in column] or likely


def _periods(clues: PositionClues, columns: list[str]) -> list[str]:
    """Months or quarters are flows, which add up. Balances on several days do not."""
    spans = {column: span for column in columns if (span := span_of(clues.header(column)))}
    planned = [c for c in columns if clues.says(c, "plan") and not side_of(clues.header(c))]
    spans = spans or {column: "planned" for column in planned if period_in(clues.header(column))}
    if len(spans) < 2:
        return []
    totals = [column for column in columns if clues.says(column, "total", "amount", "net")]
    if any(adds_up_to(clues, list(spans), column) for column in totals):
        return list(spans)
    periods = with_years([p for column in spans if (p := period_in(clues.header(column)))], 2000)
    steps = np.diff(np.array([period.last_month() for period in periods]).astype(np.int64))
    is_run = len(periods) == len(spans) and list(steps) == [period.months for period in periods[1:]]
    if set(spans.values()) == {"monthly"}:
        is_run = set(np.diff([period.number for period in periods]) % 12) in ({1}, {11})
    is_run |= set(spans.values()) in ({"quarterly"}, {"half-yearly"})
    if totals or not is_run or any(says(t, "stock") for t in (*clues.table.titles, *clues.headers)):
        raise _unclear([*spans, *totals])
    return list(spans)


def _no_running_balance(clues: PositionClues, columns: list[str]) -> list[str]:
    """Chooses nothing, and refuses a balance that moves from row to row by another column."""
    for balance in (column for column in columns if clues.says(column, "stock") and columns[1:]):
        steps = np.abs(np.diff(np.nan_to_num(clues.numbers(balance))))
        others = np.abs([clues.numbers(column) for column in columns if column != balance])
        for moves in (others[:, 1:], others[:, :-1]):
            is_step = np.isclose(moves, steps).any(axis=0) & (steps > 0)
            if is_step.sum() > max(1, len(steps) / 2):
                raise Refusal("running_balance", column=balance)
    return []


def _unreadable_amounts(clues: PositionClues, columns: list[str]) -> list[str]:
    """An account's number must not stand in for a column of amounts that cannot be read."""
    if any(clues.says(c, "amount") or side_of(clues.header(c)) for c in _likely(clues, columns)):
        return []
    headed = (column for column in clues.unused if clues.says(column, "amount"))
    return [
        c
        for c in headed
        if not clues.says(c, "date", "type", "side", "currency", "paid")
        and not is_translated(clues.header(c))
    ][:1]


def _both_sides(clues: PositionClues, columns: list[str]) -> list[str]:
    """Assets and liabilities, or debits and credits. A net or a balance must agree with them."""
    likely = _likely(clues, columns)
    sided, others = list(filter(clues.side, likely)), [c for c in likely if not clues.side(c)]
    if len(set(map(clues.side, sided))) < 2:
        return []
    stated = [column for column in others if clues.says(column, "net", "amount", "total")]
    words = [word for column in sided for word in words_in(clues.header(column)) if side_of(word)]
    is_doubled = len(set(words)) < len(words)  # the same debits in two currencies, perhaps
    if not (others or is_doubled) or (stated and all(adds_up_to(clues, sided, c) for c in stated)):
        return sided
    raise _unclear([*sided, *(stated or others)])


def is_left_to_pay(clues: PositionClues, column: str) -> bool:
    """Whether it is another column less what has been paid."""
    numeric = [other for other in clues.mostly(is_amount) if other != column]
    paid = [
        other for other in numeric if clues.says(other, "paid") and not clues.says(other, "date")
    ]
    wholes = [c for c in numeric if c not in paid and clues.says(c, "amount", "total")]
    return any(adds_up_to(clues, [column, *paid], whole) for whole in wholes if paid)


def _what_is_left_to_pay(clues: PositionClues, columns: list[str]) -> list[str]:
    return [c for c in columns if clues.says(c, "unpaid", "due") and is_left_to_pay(clues, c)][:1]


def _by_header(clues: PositionClues, columns: list[str]) -> list[str]:
    """The one that is headed as a net amount, or else as an amount."""
    likely = _likely(clues, columns) or columns
    if any(clues.says(column, "tax") for column in columns):
        raise _unclear(likely)
    named = [column for column in likely if clues.says(column, "amount")]
    chosen = (
        [column for column in likely if clues.says(column, "net")]
        or [column for column in named if clues.says(column, "own")]
        or [column for column in likely if not named or column in named or clues.side(column)]
    )
    if len(chosen) > 1:
        raise _unclear(chosen)
    header = clues.header(chosen[0])
    is_count = says(header, "quantity") and says_only(header, "quantity", "net")
    if is_count and any(clues.says(column, "price") for column in columns):
        raise Refusal("share_count", column=chosen[0])
    return chosen


_RULES = (
    _periods,
    _no_running_balance,
    _unreadable_amounts,
    _both_sides,
    _what_is_left_to_pay,
    _by_header,
)


def amount_columns(clues: PositionClues, numeric: list[str]) -> list[str]:
    """The columns that add up to each row's amount: the first rule's that chooses any."""
    columns = [column for column in numeric if not is_translated(clues.header(column))] or numeric
    columns = [
        c for c in columns if not clues.says(c, "date") or span_of(clues.header(c))
    ] or columns
    columns = [column for column in columns if not _counts_up(clues, column)] or columns
    plain_amounts = [column for column in columns if not clues.says(column, "paid", "fee")]
    if any(clues.says(column, "amount") for column in plain_amounts):
        columns = plain_amounts
    return next(filter(None, (rule(clues, columns) for rule in _RULES)))
