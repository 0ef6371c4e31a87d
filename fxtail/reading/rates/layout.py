"""The layout of a table of rates."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import AfterValidator, Field

from fxtail.quotes.currencies import Pair, parse_pair
from fxtail.reading.cells.labels import Certainty
from fxtail.reading.layout import Decimal, Layout, LayoutPart, Several, key

UNKNOWN = "XTS"
"""Stands in a draft for a currency that the user is asked for. ISO keeps this code for tests."""


def _checked_pair(text: str) -> str:
    if UNKNOWN in (pair := parse_pair(text)):
        raise ValueError(f"{UNKNOWN} stands for a currency that is not known. Write its code")
    return str(pair)


@dataclass(frozen=True)
class Grounds:
    """Why the guesser took a series for what it did. This decides what a check may overrule."""

    certainty: Certainty = Certainty.PAIR
    is_users: bool = True
    """Whether --pair gives the direction."""
    is_loose: bool = False
    has_label: bool = True
    has_users_unit: bool = False
    is_unit_of_base: bool = True
    source: str | None = None

    @property
    def is_from_flag(self) -> bool:
        """Whether --pair or --base gives the direction."""
        return self.is_users or self.certainty == Certainty.CODE


class RateSeries(LayoutPart):
    """A number in `column`, divided by `per` and multiplied by `times`, is the pair's rate."""

    column: str
    label: str | None = None
    pair: Annotated[str, AfterValidator(_checked_pair)]
    per: float = Field(1, gt=0)
    per_column: str | None = None
    times: float = Field(1, gt=0)
    times_column: str | None = None
    decimal: Decimal | None = None
    grounds: Grounds = Field(Grounds(), exclude=True)

    @property
    def codes(self) -> Pair:
        return Pair(self.pair[:3], self.pair[3:])


class RatesLayout(Layout):
    kind = "rates"
    required = ("series",)

    dates_across: bool = key(False, "Dates run along a row. Rows are then called columns.", True)
    part: int | None = Field(None, ge=1, description="Which of the tables that stand side by side.")
    date_columns: Several[str] = key((), "The date; or the year, the month and the day.", ["Date"])
    date_in_title: bool = key(False, "It is one day's list, with the date above it.")
    time_column: str | None = key(None, "The time of day. Each day's last quote is taken.", "Time")
    evening_is_next_day: bool = key(False, "A time after noon starts the next day's candle.", True)
    minus_is_indirect: bool = key(
        False, "A negative number is the reciprocal of its rate, as in SAP."
    )
    label_columns: Several[str] = key((), "What tells the series of a long table apart.", ["Code"])
    series: tuple[RateSeries, ...] = key(
        (),
        "Each has a column and a pair: USDTRY is lira per dollar. It may have a label (its cells in "
        'label_columns, joined by " / "), per or per_column to divide by, and times or times_column.',
        [{"column": "Rate", "pair": "JPYTRY", "per": 100}],
    )
    other_labels: Several[str] = key(
        (), "Labels that are not wanted. A new one is named in a note."
    )
    source: str | None = key(None, "The publisher, under whose name the quotes are stored.")
    trust: bool = key(False, "Take the rates as read, whatever is known of them.", True)

    @property
    def columns(self) -> list[str]:
        """The names of the columns that it reads, other than the dates."""
        names: list[str | None] = []
        for series in self.series:
            names += (series.column, series.per_column, series.times_column)
        return list(filter(None, dict.fromkeys([*names, self.time_column, *self.label_columns])))
