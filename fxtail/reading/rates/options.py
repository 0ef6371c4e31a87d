"""What a user can say about a file that does not say it itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fxtail.quotes.currencies import Pair
from fxtail.quotes.reference import Reference

EACH = "XXX"
"""In a pair, stands for each column's or row's own currency: XXXTRY is a price list in lira."""


@dataclass(frozen=True)
class ReadOptions:
    pair: Pair | None = None
    column: str | None = None
    base: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    date_column: str | None = None
    units: Mapping[str, float] = field(default_factory=dict)
    """How many units a rate is for, by currency; under EACH, for all others."""
    is_trusted: bool = False
    """Take the rates as read, whatever is known of them."""
    reference: Reference = field(default_factory=Reference)
    is_part: bool = False
    """Of a longer reply, whose cadence is judged as a whole."""
    expects_line_break: bool = False
    """The last such file ended with one, so this one may be cut off if it does not."""
    where: Sequence[str] = ()
    ignore_columns: Sequence[str] = ()
    layout: Path | None = None
    """A saved layout, which takes the place of all guessing."""
