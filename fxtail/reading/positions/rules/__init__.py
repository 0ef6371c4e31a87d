"""The guesser of positions: named rules, in the order in which they build a layout."""

from datetime import date

from fxtail.reading.grid import Grid
from fxtail.reading.layout import Guess, follow_rules
from fxtail.reading.positions.layout import PositionsLayout
from fxtail.reading.positions.options import PositionOptions
from fxtail.reading.positions.rules import (
    columns,
    dates,
    deals,
    double_counts,
    signs,
    states,
    units,
)
from fxtail.reading.positions.rules.clues import PositionClues

RULES = (
    columns.header,
    columns.attached_words,
    columns.stated_by_flags,
    deals.functional_currency,
    deals.counter_currency,
    columns.currencies_and_amounts,
    columns.decimal_marks,
    columns.agreeing_totals,
    states.void_rows,
    states.part_payments,
    states.paid_rows,
    columns.book,
    deals.products,
    units.unit_columns,
    units.unit_of_headers,
    units.unit_stated_twice,
    units.minor_units,
    units.money_named_in_words,
    units.money_shown_by_rates,
    dates.due_dates,
    deals.deals,
    deals.all_as_forwards,
    states.ended_rows,
    signs.side_column,
    signs.unsigned_debts,
    signs.reversals,
    double_counts.summaries_with_lots,
    double_counts.total_on_each_line,
    double_counts.balances,
    columns.lone_legs,
    deals.reference,
)


def guess_layout(grid: Grid, options: PositionOptions, today: date) -> Guess[PositionsLayout]:
    return follow_rules(
        RULES, PositionsLayout(), lambda layout: PositionClues(grid, layout, options, today)
    )
