"""What a day's moves did to the portfolio's positions, in home money."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from fxtail.conventions import MAX_GAP_DAYS, SeriesKey
from fxtail.quotes.history import History


def _change_text(gain: float, home: str) -> str:
    return f"{'lost' if gain < 0 else 'gained'} {abs(gain):,.0f} {home}"


class Following(NamedTuple):
    """A peg or a proxy. `parity` is the currency's units per unit of its `anchor`."""

    anchor: str
    parity: float


def _rate_on(history: History | None, day: date, is_exact: bool) -> float | None:
    if not history or not len(known := history.until(day)):
        return None
    age = (np.datetime64(day) - known.dates[-1]).astype(int)
    max_age = 0 if is_exact else MAX_GAP_DAYS
    return None if age > max_age else known.rates[-1] / known.unit_factor


@dataclass(frozen=True)
class Holdings:
    """Net amounts by currency, in today's units, and the quotes that value them."""

    name: str
    home: str
    amounts: Mapping[str, float]
    panel: tuple[str, str]
    """The source and base of the portfolio's lead panel."""
    histories: Mapping[SeriesKey, History]
    crosses: Mapping[str, History] = field(default_factory=dict)
    """Histories against the home currency, for the currencies that come from another source."""
    follows: Mapping[str, Following] = field(default_factory=dict)
    with_options: Collection[str] = ()
    """The currencies that have options too, which the amounts leave out."""

    def _followed(self, code: str) -> Following:
        return self.follows.get(code, Following(code, 1.0))

    @property
    def sides(self) -> dict[str, int]:
        """The side that hurts, by currency: 0 for a long position and 1 for a short one.

        The home currency gets the opposite of the base's side, since its rise is the base's fall.
        """
        nets = defaultdict[str, float](float)
        for code, amount in self.amounts.items():
            anchor, parity = self._followed(code)
            nets[anchor] += amount / parity
        sides = {code: int(amount < 0) for code, amount in nets.items() if amount}
        home, base = self._followed(self.home).anchor, self.panel[1]
        sides.pop(home, None)
        return sides | ({home: 1 - sides[base]} if base in sides else {})

    def _rates(self, key: SeriesKey, before: date, day: date, is_exact: bool) -> list[float | None]:
        if key.currency == key.base:
            return [1.0, 1.0]
        history = self.histories.get(key)
        return [_rate_on(history, before, False), _rate_on(history, day, is_exact)]

    def _gain(self, code: str, panel: tuple[str, str], before: date, day: date) -> float | None:
        (anchor, parity), (home, home_parity) = self._followed(code), self._followed(self.home)
        rates = self._rates(SeriesKey(*panel, home), before, day, False)
        rates += self._rates(SeriesKey(*panel, anchor), before, day, True)
        if cross := self.crosses.get(anchor):
            crossed = [1.0, 1.0, _rate_on(cross, before, False), _rate_on(cross, day, True)]
            rates = crossed if all(crossed) and (panel == self.panel or not all(rates)) else rates
        if len(known := [rate for rate in rates if rate]) < len(rates):
            return None
        amount = self.amounts[code] * home_parity / parity
        return amount * (known[1] / known[3] - known[0] / known[2])

    def _position_words(self, code: str, gain: float) -> str:
        amount = self.amounts[code]
        position = f"{abs(amount):,.0f} {code}"
        if code in self.follows:
            position += f", taken to follow {self._followed(code).anchor},"
        ending = ", before options" if code in self.with_options else ""
        if amount < 0:
            verb = "grew" if gain < 0 else "shrank"
            return f"Your debt of {position} {verb} by {abs(gain):,.0f} {self.home}{ending}"
        return f"Your {position} {_change_text(gain, self.home)}{ending}"

    def position_line(self, key: SeriesKey, before: date, day: date) -> str | None:
        """Say what the series' move from `before` to `day` did to the positions in it, or return None.

        A move of the home currency's own series affects the position in the base.
        """
        moved = key.base if key.currency == self._followed(self.home).anchor else key.currency
        codes = [
            code
            for code, amount in self.amounts.items()
            if amount and self._followed(code).anchor == moved
        ]
        gains = {code: self._gain(code, key[:2], before, day) for code in sorted(codes)}
        lines = (
            self._position_words(code, gain)
            + self._if_home_moved_further(key, before, day, gain * self.amounts[code])
            for code, gain in gains.items()
            if gain is not None
        )
        return ". ".join(lines) or None

    def _if_home_moved_further(self, key: SeriesKey, before: date, day: date, rise: float) -> str:
        """Explain a currency that fell against the base but rose against home, or the reverse.

        `rise` has the sign of its move against the home currency.
        """
        old, new = self._rates(key, before, day, True)
        if self._followed(self.home).anchor in key[1:] or not (old and new):
            return ""
        further = f", as {self.home} {'fell' if rise > 0 else 'rose'} further"
        return further if (new - old) * rise > 0 else ""

    def total_line(self, before: date, day: date, when: str) -> str:
        """Say what the whole portfolio gained or lost from `before` to `day`, which `when` words."""
        gains = {
            code: self._gain(code, self.panel, before, day)
            for code, amount in sorted(self.amounts.items())
            if amount and code != self.home
        }
        total = sum(gain for gain in gains.values() if gain is not None)
        lacking = ", ".join(code for code, gain in gains.items() if gain is None)
        without = f", without {lacking} (no quote)" if lacking else ""
        without += ", before options" if self.with_options else ""
        return f"Portfolio {self.name} {_change_text(total, self.home)} {when}{without}"
