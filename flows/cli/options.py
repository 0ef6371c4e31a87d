"""Flags that several commands share."""

from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

Warehouse = Annotated[Path | None, Parameter(help="The DuckDB file. Default: fxtail.duckdb.")]
Config = Annotated[Path | None, Parameter(help="The settings file. Default: fxtail.toml.")]
Source = Annotated[str | None, Parameter(help="Only the series of this source.")]
StoredBase = Annotated[str | None, Parameter(help="Only the series against this base.")]
NewBase = Annotated[str | None, Parameter(help="Quote everything against this currency.")]
AsOf = Annotated[date | None, Parameter(help="Ignore quotes after this day, as YYYY-MM-DD.")]
All = Annotated[bool, Parameter(name="--all", help="Show everything, not only what matters most.")]
Format = Annotated[Literal["table", "csv", "json"], Parameter(help="How to print. Default: table.")]

Pair = Annotated[str | None, Parameter(help="The pair in a file: USDTRY is lira per dollar.")]
Column = Annotated[str | None, Parameter(help="The header, or number from 1, of a file's rates.")]
DateOrder = Annotated[
    Literal["dmy", "mdy", "ymd"] | None, Parameter(help="How to read a date such as 01/02/03.")
]
Decimal = Annotated[Literal[".", ","] | None, Parameter(help="The decimal mark in a file.")]
Sheet = Annotated[str | None, Parameter(help="The only sheet to read, by name or number from 1.")]
DateColumn = Annotated[str | None, Parameter(help="The header, or number, of a file's dates.")]
Unit = Annotated[
    list[str] | None, Parameter(help="The units that a rate is for: 100, or JPY=100. Repeatable.")
]
Where = Annotated[
    list[str] | None,
    Parameter(
        help="Read only rows with COLUMN=VALUE, COLUMN!=VALUE, or COLUMN= (empty). Repeatable."
    ),
]
IgnoreColumn = Annotated[
    list[str] | None, Parameter(help="A column that has no bearing. Repeatable.")
]
Layout = Annotated[Path | None, Parameter(help="Read by this saved layout, and guess nothing.")]
SaveLayout = Annotated[Path | None, Parameter(help="Write how the file is read, as TOML to edit.")]
Trust = Annotated[bool, Parameter(help="Take a file's rates as read, whatever is known of them.")]
