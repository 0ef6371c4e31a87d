"""Quotes as one source gave them, before any check."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import pandas as pd

from fxtail.reading.notes import FileLedger, Note
from fxtail.reading.rates.layout import RatesLayout


@dataclass(frozen=True)
class Reading:
    """`rows` has base, currency, quote_date, rate, file, line and text.

    A date or rate that could not be read is missing, and what stood there is kept in `text`.
    """

    source: str
    rows: pd.DataFrame
    notes: tuple[Note, ...] = ()
    """How the input was understood, in sentences."""
    may_revise: bool = True
    """False for an old copy, which must not undo the publisher's later corrections."""
    has_labels: bool = True
    """False if only --pair says what the rates are of."""
    origin: str = ""
    """The file, folder or publisher that a run was given."""
    has_line_break: bool = False
    """Whether it is of a text file that ends with one."""
    path: Path | None = None
    layout: RatesLayout | None = None
    """As it would be saved."""
    ledger: FileLedger = field(default_factory=FileLedger)

    @property
    def last_day(self) -> date | None:
        last = self.rows["quote_date"].max()
        return None if pd.isna(last) else last.date()
