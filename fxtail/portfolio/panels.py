"""One source's series against one base, and the crosses between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fxtail.conventions import MAX_GAP_DAYS, MIN_MOVES
from fxtail.errors import counted
from fxtail.models.outlook import Workings
from fxtail.quotes.anchoring import anchored, crossed
from fxtail.quotes.history import Anchored, History
from fxtail.quotes.regimes import regimes

MAX_AGE_DAYS = 6
"""A quote may be this much older than the source's latest, to allow for a long holiday."""
NO_QUOTES = "there are no quotes of it"


@dataclass(frozen=True)
class Panel:
    """One source's histories against one base, by currency."""

    source: str
    base: str
    histories: Mapping[str, History]
    last_date: np.datetime64
    workings: dict[str, Workings] = field(default_factory=dict)
    """The model's saved work by currency, which spares refitting a series' past."""

    def has(self, code: str) -> bool:
        return code == self.base or code in self.histories

    def is_pegged(self, code: str) -> bool:
        return code in self.histories and regimes(self.histories[code])[-1] == "pegged"

    def is_behind(self, as_of: np.datetime64) -> bool:
        """Return whether the source trails `as_of` by more than the fortnight allowed a weekly one."""
        return bool(self.last_date + MAX_GAP_DAYS < as_of)

    def obstacle(
        self, code: str, as_of: np.datetime64, least_moves: int = MIN_MOVES, may_lag: bool = False
    ) -> str | None:
        """Return why the currency's quotes cannot be used, or None if they can.

        With `may_lag`, they may be a fortnight old. That suits a peg, or a source that only fills
        in.
        """
        if not self.has(code):
            return NO_QUOTES
        history = self.histories.get(code)
        last = history.dates[-1] if history else self.last_date
        is_current = last + MAX_AGE_DAYS >= self.last_date and not self.is_behind(as_of)
        if not (is_current or (may_lag and last + MAX_GAP_DAYS >= as_of)):
            return f"its last quote, of {last}, is stale"
        if history and history.moves_seen[-1] < least_moves:
            return f"it has {counted(history.moves_seen[-1], 'move')} of the {least_moves} needed"
        return None

    def cross(self, per: str, code: str) -> History:
        """Units of `code` for one of `per`, on the days that have both. They must differ."""
        return crossed(self.histories, self.base, per, code)

    def anchored(self, code: str) -> Anchored:
        """Return the currency's own rates against the dollar and the euro."""
        return anchored({self.base: self.histories}, code)


def chained(lively: History, quiet: History, per: str) -> History:
    """Multiply two rates on the days of `lively`, carrying the last of `quiet` over its holidays."""
    last = np.searchsorted(quiet.dates, lively.dates, "right") - 1
    is_known = (last >= 0) & (quiet.dates[last] + MAX_GAP_DAYS >= lively.dates)
    rates, unit = lively.rates * quiet.rates[last], lively.unit_factor * quiet.unit_factor
    return History(lively.dates[is_known], rates[is_known], unit, per == "USD")


def latest_rate(history: History) -> float:
    """Return the last rate, in today's unit of the currency."""
    return float(history.rates[-1]) / history.unit_factor
