"""The positions that a file holds, and how they were read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import pandas as pd

from fxtail.quotes.currencies import SUCCESSORS, current_code, unit_size
from fxtail.reading.notes import FileLedger, Note, note
from fxtail.reading.positions.doubts import PositionDoubt
from fxtail.reading.positions.layout import PositionsLayout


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

    def scaled(self, factors: Mapping[str, float]) -> Self:
        """With each amount times its currency's factor, if that has one."""
        rows, flows, sizes = (
            frame.assign(amount=frame["amount"] * frame["currency"].map(factors).fillna(1.0))
            for frame in (self.rows, self.flows, self.sizes)
        )
        doubts = tuple(
            replace(doubt, stake={c: size * factors.get(c, 1.0) for c, size in doubt.stake.items()})
            for doubt in self.doubts
        )
        return replace(self, rows=rows, flows=flows, sizes=sizes, doubts=doubts)

    def in_current_codes(self) -> Self:
        """Rates are stored under today's code, such as XCG for ANG."""
        if not (retired := sorted(set(self.rows["currency"]) & set(SUCCESSORS))):
            return self
        new = self if self.valued_in else self.scaled({code: unit_size(code) for code in retired})
        rows, flows, sizes = (
            frame.assign(currency=frame["currency"].map(current_code))
            .groupby(keys, as_index=False, dropna=False)
            .sum()
            for frame, keys in (
                (new.rows, ["book", "currency"]),
                (new.flows, ["book", "currency", "due"]),
                (new.sizes, ["currency"]),
            )
        )
        notes = (
            note("retired", old=c, new=SUCCESSORS[c][0], size=SUCCESSORS[c][1]) for c in retired
        )
        return replace(self, rows=rows, flows=flows, sizes=sizes, notes=(*self.notes, *notes))
