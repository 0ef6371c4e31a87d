"""The guesser of rates: named rules, in the order in which they build a layout."""

from fxtail.reading.grid import Grid
from fxtail.reading.layout import Guess, follow_rules
from fxtail.reading.rates.layout import RatesLayout
from fxtail.reading.rates.options import ReadOptions
from fxtail.reading.rates.rules import dates, kinds, series, units
from fxtail.reading.rates.rules.clues import RateClues

RULES = (
    dates.date_column,
    kinds.daily_rows,
    dates.date_format,
    dates.time_column,
    dates.evening_candles,
    kinds.kind_named_by_flag,
    series.series_and_pairs,
    series.decimal_marks,
    units.units,
    kinds.one_kind_of_row,
)


def guess_layout(grid: Grid, start: RatesLayout, options: ReadOptions) -> Guess[RatesLayout]:
    """The layout that the rules build on `start`, which says which table of the sheet is meant."""
    where, ignore = tuple(options.where), tuple(options.ignore_columns)
    start = start.changed(where=where, ignore=ignore, trust=options.is_trusted)
    return follow_rules(RULES, start, lambda layout: RateClues(grid, layout, options))
