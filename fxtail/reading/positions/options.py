"""What a user can say about a file of positions, so that nobody has to edit an export."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from fxtail.reading.filter_syntax import Filter


class PositionOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark in the file.")
    sheet: str | None = Field(None, description="The sheet to read, by name or number from 1.")
    currency_column: str | None = Field(None, description="By header, or by number from 1.")
    amount_columns: list[str] = Field([], description="These are added up.")
    book_column: str | None = Field(None, description="The column that groups the positions.")
    functional_column: str | None = Field(
        None, description="The column with each entity's own currency."
    )
    side_column: str | None = Field(
        None, description="The column that says long or short: owned or owed."
    )
    rate_column: str | None = Field(None, description="Rows with a rate in this are deals.")
    unit_column: str | None = Field(None, description="A column of 1s and 1000s to multiply by.")
    due_column: str | None = Field(None, description="The day, month or quarter of each flow.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="How to read a due date such as 01/02/27."
    )
    year: int | None = Field(
        None,
        ge=1970,
        le=2200,
        description="That of the first month or quarter, if none is written.",
    )
    year_end: int | None = Field(
        None, ge=1, le=12, description="The last month of the year that quarters are counted in."
    )
    ignore_columns: list[str] = Field([], description="Columns that have no bearing.")
    short: list[str] = Field([], description="Words or headers that mean owed. Others mean owned.")
    signed: bool = Field(False, description="The amounts carry their signs, whatever words say.")
    all_rows: bool = Field(
        False,
        description="Count rows that look paid, matured or like totals, and options as forwards.",
    )
    may_overlap: bool = Field(False, description="Rows that two files have in common count twice.")
    ignore_totals: bool = Field(False, description="Do not check the rows against total rows.")
    unit: float | None = Field(None, gt=0, description="1000 if the amounts are in thousands.")
    amounts_in: str | None = Field(
        None,
        pattern=r"^[A-Za-z]{3}$",
        description='"own" if each amount is in its own currency; or the code that all are in.',
    )
    paid_columns: list[str] = Field(
        [], description="What has been paid or credited of each amount."
    )
    once_per: str | None = Field(None, description="Count an amount once for each value of this.")
    minor_units: bool = Field(False, description="The amounts are in cents, whole yen and so on.")
    where: list[Filter] = Field([], description='Only these rows count, such as "Status!=draft".')
    layout: Path | None = Field(None, description="A saved layout, by which the file is read.")
