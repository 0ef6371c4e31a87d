"""The layout of a table of positions."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fxtail.reading.filter_syntax import Filter
from fxtail.reading.layout import Decimal, Layout, LayoutPart, Several, key

EACH_PERIOD, HEADINGS = "*", "(headings)"
"""These stand for every column that is headed by a period, and for lines of words between rows."""
Code = Annotated[str, Field(pattern=r"^[A-Z]{3}$")]
Product = Literal[
    "exposure",
    "forward",
    "ndf",
    "call",
    "put",
    "bought call",
    "bought put",
    "sold call",
    "sold put",
]


class Amount(LayoutPart):
    """A column of amounts. Those with the same currency column add up to one leg of a row."""

    column: str
    currency_column: str | None = None
    currency: Code | None = None
    owed: bool = False
    unit: float = Field(1, gt=0)
    paid_columns: Several[str] = ()
    due_column: str | None = None
    decimal: Decimal | None = None

    @model_validator(mode="after")
    def _has_a_currency(self) -> Self:
        if bool(self.currency) == bool(self.currency_column):
            raise ValueError("give either currency_column or currency")
        return self


class PositionsLayout(Layout):
    kind = "positions"
    required = ("amounts",)

    header_line: int = key(
        1, "The header's line, or 0 for none. It is also sought by its names.", 1
    )
    amounts: tuple[Amount, ...] = key(
        (),
        'Each has a column ("*" for all that are headed by periods), and a currency_column or a '
        "currency. It may have owed = true, unit, paid_columns and due_column.",
        [{"column": "Amount", "currency_column": "Currency"}],
    )
    split: Several[str] = key(
        (), 'Amounts such as "USD 5 CR", and pairs, give "NAME currency" and "NAME side".'
    )
    currencies: dict[str, Code] = key({}, "Your own names of currencies.", {"Dolar": "USD"})
    book_column: str | None = key(None, "The column that groups the positions.", "Entity")
    functional_column: str | None = key(None, "The currency in which each entity counts.")
    named_by: str | None = key(None, "The column with each item's number or name.", "Invoice")
    side_column: str | None = key(None, "The column that says owned or owed.", "Side")
    held: Several[str] = key(
        (), "Its words for owned. A word in neither list is refused.", ["Long"]
    )
    owed: Several[str] = key((), "Its words for owed.", ["Short"])
    unit_columns: Several[str] = key((), "Columns of 1s and 1000s to multiply by.", ["Unit"])
    minor_units: bool = key(False, "The amounts are in cents, whole yen and so on.", True)
    amounts_in: Code | None = key(None, "All amounts are values in this currency.", "EUR")
    once_per: str | None = key(None, "Count an amount once for each value of this.", "Invoice")
    due_columns: Several[str] = key((), "When each falls due: the first that is filled.", ["Due"])
    due_in_headers: bool = key(False, "Amounts are due at the end of their column's period.", True)
    year_column: str | None = key(None, "The year of a due month or quarter.")
    day_column: str | None = key(None, "The day of a due month.")
    year: int | None = key(None, "That of the first month or quarter, if none is written.")
    year_end: int | None = Field(None, ge=1, le=12, description="A fiscal year's last month.")
    deals: Several[Filter] = key(
        (), "Rows that pass these are deals, which end when they are due.", ["Type=Forward"]
    )
    product_columns: Several[str] = key(
        (), "Their words say what a row is: a forward, an NDF, a call or a put, bought or sold."
    )
    products: dict[str, Product] = key({}, "Your own words in those.", {"DTG": "forward"})
    rate_columns: Several[str] = key((), "A deal's contract rate or strike.", ["Rate"])
    counter_column: str | None = key(None, "A deal's pair, or its other currency.")
    quote_column: str | None = key(None, "Today's forward rate for each deal.")
    exotic_columns: Several[str] = key((), "A deal with a barrier or the like in these is refused.")
    keep_matured: bool = key(False, "Deals count even after they have ended.")
    fixing_column: str | None = key(None, "A deal also ends on this day, as an NDF does.")
    expiry_column: str | None = key(
        None, "The day on which an option expires, if it settles later."
    )
    unlabelled_totals: bool = key(True, "A row with blank labels that adds up others is a total.")
    check_totals: bool = key(True, "Rows must add up to any total rows.", False)

    @property
    def columns(self) -> list[str]:
        """Every column that the layout takes anything from."""
        names = [self.book_column, self.side_column, self.once_per, self.fixing_column]
        names += [self.year_column, self.day_column, *self.unit_columns, *self.all_due_columns]
        names += [self.functional_column, self.counter_column, self.quote_column]
        names += [self.expiry_column, *self.rate_columns, *self.product_columns]
        names += self.exotic_columns
        for amount in self.amounts:
            names += [amount.column, amount.currency_column, *amount.paid_columns]
        return list(filter(None, dict.fromkeys(names)))

    @property
    def amount_columns(self) -> list[str]:
        return [amount.column for amount in self.amounts]

    @property
    def all_due_columns(self) -> list[str]:
        """The rows' columns of due dates, and then those of single amounts."""
        return list(filter(None, [*self.due_columns, *(a.due_column for a in self.amounts)]))

    @property
    def has_two_legs(self) -> bool:
        return len({amount.currency_column for amount in self.amounts} - {None}) == 2
