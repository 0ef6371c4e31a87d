"""A currency's entry into the high band of vulnerability: an event, and no alarm."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from fxtail.alerts.events import Event, Kind, Topic
from fxtail.alerts.policy import Listener
from fxtail.alerts.rows import HighMonth
from fxtail.conventions import WARNING, WATCH
from fxtail.fundamentals.terms import GRACE_MONTHS, chance_text, inputs_age_text

VULNERABILITY = "vulnerability"
_QUIET_MONTHS = 6


def _months(first: date, last: date) -> int:
    return 12 * (last.year - first.year) + last.month - first.month


def _standing_spell(months: Sequence[HighMonth], day: date) -> tuple[date, HighMonth] | None:
    """Return the first and latest month of the spell in the high band that stands on `day`, if any."""
    ended = [high for high in months if _months(high.month, day) > 0]
    if not ended or _months(ended[-1].month, day) > 1 + GRACE_MONTHS:
        return None
    if ended[-1].next_month and _months(ended[-1].next_month, day) > 0:
        return None
    first = len(ended) - 1
    while first and ended[first - 1].next_month == ended[first].month:
        first -= 1
    return ended[first].month, ended[-1]


def _last_told(topic: Topic, listener: Listener) -> date | None:
    prefix = Event(Kind.VULNERABLE, topic, date.min, WATCH, "").key.removesuffix(str(date.min))
    days = (key.removeprefix(prefix) for key in listener.told if key.startswith(prefix))
    return max(map(date.fromisoformat, days), default=None)


def newly_vulnerable(
    high: Mapping[str, Sequence[HighMonth]], listener: Listener, day: date
) -> Iterator[Event]:
    """Yield an event for each currency whose spell in the high band has not yet been told.

    A spell that begins within six months of the last event waits until those have passed.
    """
    if listener.least > WARNING:
        return
    for currency, months in high.items():
        if not (listener.covers(currency) and (spell := _standing_spell(months, day))):
            continue
        (first, latest), topic = spell, Topic("", "USD", currency, VULNERABILITY)
        told = _last_told(topic, listener)
        if not told or (_months(told, first) >= 0 and _months(told, day) >= _QUIET_MONTHS):
            words = (
                f"{currency} has a {chance_text(latest.probability)} chance of losing a fifth of its "
                f"dollar value within a year of {latest.month:%B %Y}: {latest.reasons}"
            )
            if age := inputs_age_text(latest.prices_month, latest.reserves_month, day):
                words += f". That rests on {age}"
            yield Event(Kind.VULNERABLE, topic, day, WATCH, words)
