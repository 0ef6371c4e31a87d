"""One currency's entry in a message: the move, the level, tomorrow's VaR, and the money."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from fxtail.alerts.events import Event, Kind
from fxtail.alerts.money import Holdings
from fxtail.alerts.rows import SeriesRows, change_text
from fxtail.conventions import (
    LEVELS,
    SIDES,
    UNKNOWN,
    WARNING,
    percent_text,
    rate_text,
)
from fxtail.errors import listed

_MOST_OTHER_EVENTS = 12


def gravity(event: Event) -> tuple[int, bool, float, bool]:
    """Return a sort key that is larger for a worse event. In a tie, a loss outranks the other kinds."""
    return event.level, not event.is_rebound, event.loss_log_pct, event.kind == Kind.LOSS


def _gist(event: Event) -> str:
    return event.words.split(", ")[0]


@dataclass(frozen=True)
class Entry:
    """The lines of a message about one series."""

    name: str
    rows: SeriesRows
    events: Sequence[Event]
    """The series' rises, losses and deepenings."""
    as_of: date
    cleared_on: date | None
    holdings: Holdings | None

    @cached_property
    def lead(self) -> Event:
        """The gravest of the events."""
        return max(self.events, key=gravity)

    @property
    def _side(self) -> int:
        return SIDES.index(self.lead.topic.name)

    @property
    def _today(self) -> int:
        return self.rows.position_on(self.as_of)

    def _when(self, day: date) -> str:
        return "" if day == self.as_of else f" on {day}"

    @property
    def headline(self) -> str:
        """The lead event in a few words, for a title."""
        words = _gist(self.lead)
        rebound = " in a rebound" if self.lead.is_rebound else ""
        is_move = words.startswith(("fell", "rose"))
        return f"{self.name}{'' if is_move else ':'} {words}{rebound}{self._when(self.lead.day)}"

    def _rate(self, day: int) -> str:
        return f"{rate_text(self.rows.published[day])} per {self.rows.key.base}"

    def _move_line(self) -> str:
        day = self.rows.position_on(self.lead.day)
        change = change_text(self.rows, day)
        joint = " at " if change == "was unchanged" else " to "
        return f"{self.name} {change}{joint}{self._rate(day)}{self._when(self.lead.day)}"

    def _level_line(self) -> str:
        lead, levels = self.lead, self.rows.levels[: self._today + 1, self._side]
        said = change_text(self.rows, self.rows.position_on(lead.day))
        why = lead.words.removeprefix(f"{said}, ") if lead.words != said else ""
        why = why and f": {why}"
        now = int(levels[-1])
        if now == UNKNOWN:
            return f"No level, for want of a forecast{why}"
        if lead.day != self.rows.days[self._today] and now != lead.level:
            then = f"{LEVELS[lead.level].capitalize()} that day{why}"
            return f"{then}. " + (
                f"All clear since {self.cleared_on}" if self.cleared_on else f"Now {LEVELS[now]}"
            )
        if now < lead.level:
            return LEVELS[lead.level].capitalize() + why
        lower = np.flatnonzero(levels < now)
        since = self.rows.days[lower[-1] + 1 if len(lower) else 0]
        when = "from today" if since == self.as_of else f"since {since}"
        return LEVELS[now].capitalize() + f" {when}{why}"

    def _other_side_line(self) -> str | None:
        """Name a higher alarm on the other side, so that a rebound does not read as a crash's end."""
        levels, other = self.rows.levels[self._today], 1 - self._side
        if levels[other] < WARNING or levels[other] <= max(levels[self._side], self.lead.level):
            return None
        return f"Still {LEVELS[levels[other]]} for a {('holder', 'debtor')[other]}"

    def _others_line(self) -> str | None:
        """List the gravest event of each day and side, other than the lead's."""
        days = {(event.day, event.topic): event for event in sorted(self.events, key=gravity)}
        del days[self.lead.day, self.lead.topic]
        others = sorted(days.values(), key=gravity, reverse=True)
        words = [f"{_gist(event)}{self._when(event.day)}" for event in others]
        return f"Also: {listed(words, _MOST_OTHER_EVENTS)}" if words else None

    def _latest_line(self) -> str | None:
        day = self.rows.days[self._today]
        return None if day == self.lead.day else f"Latest: {self._rate(self._today)} on {day}"

    def _var_line(self) -> str | None:
        var, day = self.rows.var[self._today], self.rows.days[self._today]
        exposed_side = self.holdings.sides.get(self.rows.key.currency) if self.holdings else None
        if np.isnan(var).any():
            return None
        words = [
            f"a {('fall', 'rise')[side]} of {percent_text(var[side], SIDES[side])}"
            for side in dict.fromkeys(
                [self._side, self._side if exposed_side is None else exposed_side]
            )
        ]
        title = "Tomorrow's 99% VaR" if day == self.as_of else f"99% VaR as of {day}"
        is_doubtful = (self.rows.is_bouncing | self.rows.history.is_after_gap)[self._today]
        caveat = " (unreliable)" if is_doubtful else ""
        return f"{title}: {'; on your side, '.join(words)}{caveat}"

    def _money_line(self) -> str | None:
        day = self.rows.position_on(self.lead.day)
        if not self.holdings or not day:
            return None
        line = self.holdings.position_line(self.rows.key, self.rows.days[day - 1], self.lead.day)
        return line and line + self._when(self.lead.day)

    def lines(self) -> list[str]:
        """Return the entry in full."""
        first = (self._move_line(), self._level_line(), self._other_side_line())
        rest = (self._others_line(), self._latest_line(), self._var_line(), self._money_line())
        return [line for line in (*first, *rest) if line]

    def one_line(self) -> str:
        """Return the entry in short, for a message that has too many to give in full."""
        parts = (f"{self.headline} ({LEVELS[self.lead.level]})", self._other_side_line())
        return ". ".join(filter(None, (*parts, self._others_line(), self._money_line())))
