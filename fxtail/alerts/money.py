"""What a day's moves did to the portfolio's positions, in home money."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from fxtail.conventions import MAX_GAP_DAYS, SeriesKey
from fxtail.history import History


def _change_text(gain: float, home: str) -> str:
    return f"{'lost' if gain < 0 else 'gained'} {abs(gain):,.0f} {home}"


@dataclass(frozen=True)
class Holdings:
    """Net amounts by currency, in today's units, and the quotes that value them."""

    name: str
    home: str
    amounts: Mapping[str, float]
    panel: tuple[str, str]
    """The source and base that the portfolio is assessed on."""
    histories: Mapping[SeriesKey, History]

    @property
    def sides(self) -> dict[str, int]:
        """The side of each series that hurts. The home currency's rise hurts who holds the base."""
        sides = {code: int(amount < 0) for code, amount in self.amounts.items() if amount}
        sides.pop(self.home, None)
        base = self.panel[1]
        return sides | ({self.home: 1 - sides[base]} if base in sides else {})

    def _rate(self, key: SeriesKey, day: date, is_exact: bool = False) -> float | None:
        if key.currency == key.base:
            return 1.0
        if key not in self.histories or not len(known := self.histories[key].until(day)):
            return None
        age = (np.datetime64(day) - known.dates[-1]).astype(int)
        return None if age > MAX_GAP_DAYS * (not is_exact) else known.rates[-1] / known.unit_factor

    def _gain(self, key: SeriesKey, before: date, day: date) -> float | None:
        home = key._replace(currency=self.home)
        rates = [self._rate(home, before), self._rate(key, before), self._rate(home, day)]
        rates.append(self._rate(key, day, is_exact=True))
        known = [rate for rate in rates if rate]
        if len(known) < len(rates):
            return None
        return self.amounts[key.currency] * (known[2] / known[3] - known[0] / known[1])

    def position_line(self, key: SeriesKey, before: date, day: date) -> str | None:
        """The home currency's own series tells of the position in the base."""
        held = key._replace(currency=key.base) if key.currency == self.home else key
        amount = self.amounts.get(held.currency)
        if not amount or (gain := self._gain(held, before, day)) is None:
            return None
        position = f"{'debt of ' * (amount < 0)}{abs(amount):,.0f} {held.currency}"
        if amount < 0:
            return f"Your {position} {'grew' if gain < 0 else 'shrank'} by {abs(gain):,.0f} {self.home}"
        return f"Your {position} {_change_text(gain, self.home)}"

    def total_line(self, before: date, day: date, when: str) -> str:
        gains = {
            code: self._gain(SeriesKey(*self.panel, code), before, day)
            for code, amount in sorted(self.amounts.items())
            if amount and code != self.home
        }
        total = sum(gain for gain in gains.values() if gain is not None)
        lacking = ", ".join(code for code, gain in gains.items() if gain is None)
        without = f", without {lacking} (no quote)" if lacking else ""
        return f"Portfolio {self.name} {_change_text(total, self.home)} {when}{without}"
