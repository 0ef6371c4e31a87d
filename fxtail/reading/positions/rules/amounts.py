"""Choose the columns of amounts from all that hold numbers, by an ordered list of small rules."""

from collections.abc import Sequence

import numpy as np

from fxtail.reading.cells.periods import with_years
from fxtail.reading.cells.words import words_in
from fxtail.reading.doubts import are_identifiers
from fxtail.reading.positions.applier import owed_sign
from fxtail.reading.positions.money import is_translated
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import is_money, period_in, says_just, side_of, span_of
from fxtail.reading.refusals import Refusal


def _unclear(columns: Sequence[str]) -> Refusal:
    return Refusal("which_amount", columns=list(columns))


def adds_up_to(clues: PositionClues, parts: Sequence[str], column: str) -> bool:
    """Whether the parts, with those that are owed subtracted, give that column."""
    values = {part: np.nan_to_num(clues.numbers(part)) for part in parts}
    signed = [values[c] * owed_sign(values[c]) if clues.side(c) < 0 else values[c] for c in values]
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
    """Return the columns whose headers do not speak against amounts."""
    likely = [c for c in columns if is_money(clues.header(c)) or not clues.says(c, "harmless")]
    return [column for column in likely if "%" not in column] or likely


def _are_consecutive(clues: PositionClues, spans: dict[str, str]) -> bool:
    """Whether the columns' periods follow one another, as those of a forecast do."""
    kinds = set(spans.values())
    if kinds in ({"quarterly"}, {"half-yearly"}):
        return True
    periods = with_years(list(filter(None, (period_in(clues.header(c)) for c in spans))), 2000)
    if kinds == {"monthly"}:
        return set(np.diff([period.number for period in periods]) % 12) in ({1}, {11})
    steps = np.diff(np.array([period.last_month() for period in periods]).astype(np.int64))
    return len(periods) == len(spans) and list(steps) == [period.months for period in periods[1:]]


def _periods(clues: PositionClues, columns: list[str]) -> list[str]:
    """Choose months or quarters, whose flows add up. Refuse balances on several days."""
    spans = {column: span for column in columns if (span := span_of(clues.header(column)))}
    planned = [c for c in clues.headed(columns, "plan") if not side_of(clues.header(c))]
    spans = spans or {column: "planned" for column in planned if period_in(clues.header(column))}
    if len(spans) < 2:
        return []
    totals = clues.headed(columns, "total", "amount", "net")
    if any(adds_up_to(clues, list(spans), column) for column in totals):
        return list(spans)
    if totals or clues.mentions("stock") or not _are_consecutive(clues, spans):
        raise _unclear([*spans, *totals])
    return list(spans)


def _no_running_balance(clues: PositionClues, columns: list[str]) -> list[str]:
    """Choose nothing, but refuse a balance that moves from row to row by another column."""
    if len(columns) < 2:
        return []
    for balance in clues.headed(columns, "stock"):
        steps = np.abs(np.diff(np.nan_to_num(clues.numbers(balance))))
        others = np.abs([clues.numbers(column) for column in columns if column != balance])
        for moves in (others[:, 1:], others[:, :-1]):
            is_step = np.isclose(moves, steps).any(axis=0) & (steps > 0)
            if is_step.sum() > max(1, len(steps) / 2):
                raise Refusal("running_balance", column=balance)
    return []


def _unreadable_amounts(clues: PositionClues, columns: list[str]) -> list[str]:
    """Choose a column of amounts that cannot be read, lest an account's number stand in for it."""
    if any(clues.says(c, "amount") or side_of(clues.header(c)) for c in _likely(clues, columns)):
        return []
    headed = clues.headed(clues.unused, "amount")
    headed = clues.not_headed(headed, "date", "type", "side", "currency", "paid")
    return [column for column in headed if not is_translated(clues.header(column))][:1]


def _both_sides(clues: PositionClues, columns: list[str]) -> list[str]:
    """Choose assets and liabilities, or debits and credits. Any net must agree with them."""
    likely = _likely(clues, columns)
    sided, others = list(filter(clues.side, likely)), [c for c in likely if not clues.side(c)]
    if len(set(map(clues.side, sided))) < 2:
        return []
    stated = clues.headed(others, "net", "amount", "total")
    words = [word for column in sided for word in words_in(clues.header(column)) if side_of(word)]
    is_doubled = len(set(words)) < len(words)  # the same debits in two currencies, perhaps
    if not (others or is_doubled) or (stated and all(adds_up_to(clues, sided, c) for c in stated)):
        return sided
    raise _unclear([*sided, *(stated or others)])


def is_left_to_pay(clues: PositionClues, column: str) -> bool:
    """Whether it is another column less what has been paid."""
    numeric = [other for other in clues.numeric if other != column]
    paid = clues.not_headed(clues.headed(numeric, "paid"), "date")
    wholes = [other for other in clues.headed(numeric, "amount", "total") if other not in paid]
    return bool(paid) and any(adds_up_to(clues, [column, *paid], whole) for whole in wholes)


def _what_is_left_to_pay(clues: PositionClues, columns: list[str]) -> list[str]:
    return [c for c in clues.headed(columns, "unpaid", "due") if is_left_to_pay(clues, c)][:1]


def _by_header(clues: PositionClues, columns: list[str]) -> list[str]:
    """Choose the one column that is headed as a net amount, or else as an amount."""
    likely = _likely(clues, columns) or columns
    if clues.headed(columns, "tax"):
        raise _unclear(likely)
    named = clues.headed(likely, "amount")
    rivals = [column for column in likely if not named or column in named or clues.side(column)]
    chosen = clues.headed(likely, "net") or clues.headed(named, "own") or rivals
    if len(chosen) > 1:
        raise _unclear(chosen)
    if says_just(clues.header(chosen[0]), "quantity", "net") and clues.headed(columns, "price"):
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
    """Return the columns that add up to each row's amount, by the first rule that chooses any."""
    columns = [column for column in numeric if not is_translated(clues.header(column))] or numeric
    undated = [c for c in columns if not clues.says(c, "date") or span_of(clues.header(c))]
    columns = undated or columns
    columns = [column for column in columns if not _counts_up(clues, column)] or columns
    plain_amounts = clues.not_headed(columns, "paid", "fee")
    if clues.headed(plain_amounts, "amount"):
        columns = plain_amounts
    return next(filter(None, (rule(clues, columns) for rule in _RULES)))
