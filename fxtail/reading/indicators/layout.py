"""The layout of a table of monthly indicators."""

from typing import Annotated, Literal

from pydantic import Field

from fxtail.reading.layout import Decimal, Layout, LayoutPart, key


class IndicatorSeries(LayoutPart):
    """A column of values. What it leaves unset comes from the layout's columns of names."""

    column: str
    indicator: Literal["usd_rate", "cpi", "reserves"] | None = None
    currency: Annotated[str, Field(pattern=r"^([A-Z]{3}){1,2}$")] | None = None
    decimal: Decimal | None = None


class IndicatorsLayout(Layout):
    kind = "indicators"
    required = ("series",)

    header_line: int = key(1, "The header's line. It is also sought by its names.", 1)
    months_across: bool = key(False, 'Each month has a column. Together they are "(value)".', True)
    month_column: str | None = key(None, "The months, if they run down.", "Month")
    year_column: str | None = key(None, "The year, if the months have none.", "Year")
    indicator_column: str | None = key(
        None, "The column that names each row's indicator.", "Series"
    )
    currency_column: str | None = key(None, "That of each row's currency or country.", "Country")
    names: dict[str, str] = key({}, "What your own names in those two mean.", {"TÜFE": "cpi"})
    series: tuple[IndicatorSeries, ...] = key(
        (),
        "Each has a column; and an indicator (usd_rate, cpi or reserves) and a currency, unless a "
        "column names them. A rate that is dollars per unit has a pair as its currency: EURUSD.",
        [{"column": "Index", "indicator": "cpi", "currency": "TRY"}],
    )

    @property
    def columns(self) -> list[str]:
        """The names of the columns that it reads."""
        names = [self.month_column, self.year_column, self.indicator_column, self.currency_column]
        return [*filter(None, names), *(series.column for series in self.series)]
