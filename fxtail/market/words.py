"""The market, and the cause of a currency's move, in words."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.conventions import SIDES, SIGNS, SeriesKey, percent_text
from fxtail.quotes.currencies import is_currency

LONGEST_SPAN = 20
"""The most quotes over which a move is explained."""
MANY = 3
"""From so many on, currencies that move for the common reason are told together."""
_NEARLY_ALL = 0.85
_MOODS = ((0.99, "in turmoil"), (0.9, "stressed"), (0.25, "ordinary"), (0.0, "calm"))


@functools.cache
def _full_name(code: str) -> str:
    from babel.numbers import get_currency_name

    return str(get_currency_name(code, 1, "en")) if is_currency(code) else code


def short_name(code: str, beside: str = "USD") -> str:
    """Return "the lira" or "the dollar"; but "the Canadian dollar" if `beside` could be meant."""
    name = _full_name(code)
    if name == code:
        return code
    is_taken = code != "USD" and name.split()[-1] in {
        _full_name(x).split()[-1] for x in {beside, "USD"} - {code}
    }
    return f"the {name if is_taken else name.split()[-1].lower()}"


class Cause(NamedTuple):
    """How much of a series' recent loss on one side the base's own move explains."""

    key: SeriesKey
    side: int
    days: int
    loss: float
    """In log percent."""
    common_share: float

    @property
    def is_common(self) -> bool:
        return self.common_share > 0.5

    @property
    def base_move(self) -> str:
        return f"{short_name(self.key.base)}'s {('rise', 'fall')[self.side]}"

    @property
    def words(self) -> str:
        """Such as "mostly the dollar's rise", or "nearly all the lira's own"."""
        if self.is_common:
            return f"mostly {self.base_move}"
        extent = "nearly all" if self.common_share < 1 - _NEARLY_ALL else "mostly"
        return f"{extent} {short_name(self.key.currency, self.key.base)}'s own"

    @property
    def span(self) -> str:
        return "on the day" if self.days == 1 else f"in {self.days} days"

    @property
    def sentence(self) -> str:
        """Without its full stop."""
        size = percent_text(self.loss, SIDES[self.side])
        return f"The {('fall', 'rise')[self.side]} of {size} {self.span} is {self.words}"


def cause_of(key: SeriesKey, side: int, moves: Floats, explained: Floats) -> Cause | None:
    """Explain the loss up to the last move, over the span in which it was sharpest for its length.

    Return None if there was no loss on that side, or the common move is not known.
    """
    losses = np.nan_to_num(SIGNS[side] * np.cumsum(moves[::-1][:LONGEST_SPAN]))
    days = int(np.argmax(losses / np.sqrt(1 + np.arange(len(losses))))) + 1
    if (loss := float(losses[days - 1])) <= 0:
        return None
    common = SIGNS[side] * float(explained[-days:].sum())
    return None if math.isnan(common) else Cause(key, side, days, loss, common / loss)


def sharpest_cause(key: SeriesKey, moves: Floats, explained: Floats) -> Cause | None:
    """Explain whichever side has lately lost more."""
    causes = filter(None, (cause_of(key, side, moves, explained) for side in range(len(SIDES))))
    return max(causes, key=lambda cause: cause.loss / math.sqrt(cause.days), default=None)


def common_groups(causes: Sequence[Cause | None]) -> list[list[int]]:
    """Return the positions of the causes that are one base's move, for each such that has many."""
    groups: dict[tuple[str, str, int], list[int]] = {}
    for at, cause in enumerate(causes):
        if cause and cause.is_common:
            groups.setdefault((*cause.key[:2], cause.side), []).append(at)
    return [group for group in groups.values() if len(group) >= MANY]


def group_words(cause: Cause, count: int) -> str:
    return f"{count} currencies {('fell', 'rose')[cause.side]} together: {cause.words}"


def _base_change(move: float) -> str:
    change = 100 * math.expm1(move / 100)
    return f"{'rose' if change >= 0 else 'fell'} {abs(change):.{1 if abs(change) >= 1 else 2}f}%"


def market_sentence(days: pd.DataFrame) -> str:
    """Describe the last of some rows of the view `market`."""
    today = days.iloc[-1]
    percentile, words = today["stress_percentile"], []
    if not math.isnan(percentile):
        mood = next(mood for least, mood in _MOODS if percentile >= least)
        first = days.dropna(subset="stress")["as_of"].iloc[0].year
        share = min(int(100 * percentile), 99)
        words.append(
            f"The market is {mood}: its stress is higher than on {share}% of days since {first}."
        )
    if math.isnan(common := today["common_log_pct"]):
        return " ".join([*words, f"{today['reason'][0].upper()}{today['reason'][1:]}."])
    month = days["common_log_pct"].tail(LONGEST_SPAN).sum()
    name = short_name(today["base"])
    words.append(
        f"Against floating currencies, {name} {_base_change(common)} on the day, and "
        f"{_base_change(month)} in {LONGEST_SPAN} days."
    )
    return " ".join(words)
