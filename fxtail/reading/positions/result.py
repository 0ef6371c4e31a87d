"""The positions that a file holds, and how they were read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import pandas as pd

from fxtail.conventions import OPTIONS
from fxtail.quotes.currencies import SUCCESSORS, current_code, unit_size
from fxtail.reading.notes import FileLedger, Note, note
from fxtail.reading.positions.doubts import PositionDoubt
from fxtail.reading.positions.layout import PositionsLayout

_CODES = ("currency", "counter", "functional")


@dataclass(frozen=True)
class Positions:
    rows: pd.DataFrame
    """book (empty if none), currency and amount, summed by book and currency."""
    notes: tuple[Note, ...] = ()
    understanding: Note = Note()  # noqa: RUF009 (a string)
    valued_in: str | None = None
    """If the amounts are all values in this one currency."""
    flows: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The same amounts by book, currency and `due`, which is NaT for those without a date."""
    date_faults: tuple[str, ...] = ()
    """Why some that were meant to have a date have none."""
    sizes: pd.DataFrame = field(default_factory=pd.DataFrame)
    """currency; its gross amount, with nothing netted; and the count of its amounts."""
    row_count: int = 0
    columns: tuple[str, ...] = ()
    reading: tuple[str, ...] = ()
    """`understanding`, without what changes from day to day."""
    digest: str = ""
    """The same for two files with the same positions."""
    has_totals: bool = False
    doubts: tuple[PositionDoubt, ...] = ()
    layout: PositionsLayout = field(default_factory=PositionsLayout)
    """As it would be saved."""
    ledger: FileLedger = field(default_factory=FileLedger)
    entries: pd.DataFrame = field(default_factory=pd.DataFrame)
    """One row per amount: its line, reference, book, functional currency, currency, due and amount,
    and the columns of `DealTerms`. An option's amounts are those that its exercise would bring."""
    unused_words: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The values of each unused column that has few, by which another file's books may be known."""
    products_left_out: Mapping[str, int] = field(default_factory=dict)
    """By name, how many rows of options and other products the filters have left out."""

    @property
    def currencies(self) -> set[str]:
        """Every currency that an amount, a deal or an entity is in."""
        return {code for name in _CODES for code in self.entries[name].unique() if code}

    def _with_entries(self, entries: pd.DataFrame) -> Self:
        return replace(self, entries=entries, **sums_of(entries))

    def scaled(self, factors: Mapping[str, float]) -> Self:
        """Return the positions with each amount times its currency's factor, if that has one."""
        amounts = self.entries["amount"] * self.entries["currency"].map(factors).fillna(1.0)
        doubts = tuple(
            replace(doubt, stake={c: size * factors.get(c, 1.0) for c, size in doubt.stake.items()})
            for doubt in self.doubts
        )
        return replace(self._with_entries(self.entries.assign(amount=amounts)), doubts=doubts)

    def in_current_codes(self) -> Self:
        """Return the positions under today's codes, such as XCG for ANG, as rates are stored."""
        if not (retired := sorted(self.currencies & set(SUCCESSORS))):
            return self
        sizes = {code: unit_size(code) for code in retired}
        entries = (self if self.valued_in else self.scaled(sizes)).entries
        # A rate in a retired unit says nothing sure of today's.
        is_old = entries["currency"].isin(retired) | entries["counter"].isin(retired)
        entries = entries.assign(
            **{name: entries[name].map(current_code) for name in (*_CODES, "priced")},
            **{name: entries[name].mask(is_old) for name in ("rate", "quote")},
        )
        notes = list(self.notes)
        for code in retired:
            successor, size = SUCCESSORS[code]
            notes.append(note("retired", old=code, new=successor, size=size))
        return replace(self._with_entries(entries), notes=tuple(notes))


def book_keys(names: "pd.Series[str]") -> "pd.Series[str]":
    """Return what two files' names of one book share: "US Inc." is "us inc"."""
    return names.astype("str").str.casefold().str.replace(r"[.,]|(?<= ) +", "", regex=True)


def sums_of(entries: pd.DataFrame) -> dict[str, Any]:
    """Return the `rows`, `flows` and `sizes` of `Positions`. An option adds only to the sizes."""
    amounts = entries["amount"]
    firm = entries[["book", "currency", "due"]].assign(
        amount=amounts.mask(entries["product"].isin(OPTIONS), 0.0)
    )
    sizes = entries[["currency"]].assign(amount=amounts.abs(), count=amounts != 0)
    return {
        "rows": firm.groupby(["book", "currency"], as_index=False)[["amount"]].sum(),
        "flows": firm.groupby(["book", "currency", "due"], as_index=False, dropna=False).sum(),
        "sizes": sizes.groupby("currency", as_index=False).sum(),
    }
