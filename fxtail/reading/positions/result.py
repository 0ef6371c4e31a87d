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
        """Return the positions with each amount times its currency's factor, if that has one."""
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
        """Return the positions under today's codes, such as XCG for ANG, as rates are stored."""
        if not (retired := sorted(set(self.rows["currency"]) & set(SUCCESSORS))):
            return self
        new = self if self.valued_in else self.scaled({code: unit_size(code) for code in retired})
        rows = _by_current_code(new.rows, ["book", "currency"])
        flows = _by_current_code(new.flows, ["book", "currency", "due"])
        sizes = _by_current_code(new.sizes, ["currency"])
        notes = list(self.notes)
        for code in retired:
            successor, size = SUCCESSORS[code]
            notes.append(note("retired", old=code, new=successor, size=size))
        return replace(self, rows=rows, flows=flows, sizes=sizes, notes=tuple(notes))


def _by_current_code(frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    renamed = frame.assign(currency=frame["currency"].map(current_code))
    return renamed.groupby(keys, as_index=False, dropna=False).sum()
