"""One currency's entry in a message: the move, the level, tomorrow's VaR, and the money."""

from collections.abc import Iterator, Sequence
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
from fxtail.market.words import Cause, cause_of, common_groups, group_words

_MOST_OTHER_EVENTS, _FULL_ENTRIES = 12, 8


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

    @cached_property
    def cause(self) -> Cause | None:
        """How much of the loss behind the lead event is the base's own move."""
        if self.rows.explained is None:
            return None
        seen = slice(self.rows.position_on(self.lead.day) + 1)
        moves, explained = self.rows.history.moves[seen], self.rows.explained[seen]
        return cause_of(self.rows.key, self._side, moves, explained)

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
            return f"No level, as there is no forecast{why}"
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
        why = self.cause.sentence if self.cause else None
        first = (self._move_line(), self._level_line(), why, self._other_side_line())
        rest = (self._others_line(), self._latest_line(), self._var_line(), self._money_line())
        return [line for line in (*first, *rest) if line]

    def one_line(self, says_why: bool = True) -> str:
        """Return the entry in short, for a message that has too many to give in full."""
        why = f", {self.cause.words}" if self.cause and says_why else ""
        change = change_text(self.rows, self.rows.position_on(self.lead.day))
        parts = (
            f"{self.headline} ({LEVELS[self.lead.level]}){why}",
            None if change in self.headline else f"It {change} that day",
            self._other_side_line(),
        )
        return ". ".join(filter(None, (*parts, self._others_line(), self._money_line())))


def entry_paragraphs(entries: Sequence[Entry]) -> Iterator[list[str]]:
    """Yield the entries in their order, with one for all that share the base's move as their cause.

    After the first few, the rest are given a line each. None is left out.
    """
    groups = {group[0]: group for group in common_groups([entry.cause for entry in entries])}
    alone = [at for at in range(len(entries)) if not any(at in group for group in groups.values())]
    for at in sorted([*groups, *alone[:_FULL_ENTRIES]]):
        if (cause := entries[at].cause) and at in groups:
            lines = (entries[member].one_line(says_why=False) for member in groups[at])
            yield [group_words(cause, len(groups[at])), *lines]
        else:
            yield entries[at].lines()
    yield [entries[at].one_line() for at in alone[_FULL_ENTRIES:]]


def title_words(entries: Sequence[Entry]) -> str:
    """Name the gravest entry, and any others that share the base's move as their cause."""
    groups, cause = common_groups([entry.cause for entry in entries]), entries[0].cause
    if cause and groups and groups[0][0] == 0:
        return f"{entries[0].headline}, with {len(groups[0]) - 1} more: {cause.words}"
    return entries[0].headline
