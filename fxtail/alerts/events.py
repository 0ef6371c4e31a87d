"""Events, and the stories that they belong to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from fxtail.conventions import NORMAL, SIDES, SeriesKey


class Kind(StrEnum):
    RISE = "rise"
    LOSS = "loss"
    DEEPENING = "deepening"
    CLEAR = "clear"
    LIMIT = "limit"
    CHANGE = "change"
    FAULT = "fault"
    MENDED = "mended"
    DAILY = "daily"
    NOTE = "note"
    VULNERABLE = "vulnerable"


class Topic(NamedTuple):
    """A side or a fault of a series. A portfolio or a step of the run has its name in `source`."""

    source: str
    base: str
    currency: str
    name: str

    @property
    def series(self) -> SeriesKey:
        return SeriesKey(*self[:3])

    @property
    def is_market(self) -> bool:
        return self.name in SIDES


@dataclass(frozen=True)
class Event:
    kind: Kind
    topic: Topic
    day: date
    level: int
    words: str
    loss_log_pct: float = 0.0
    """That day's, on the topic's side."""
    grade: str = ""
    """Tells apart events that a revised quote can put on the same day."""
    is_rebound: bool = False

    @property
    def key(self) -> str:
        """The same whichever run, threshold or version finds the event."""
        day = "" if self.kind == Kind.NOTE else str(self.day)
        return " ".join(filter(None, (self.kind, *self.topic, day, self.grade)))


@dataclass(frozen=True)
class Moment:
    """One day of a story."""

    events: Sequence[Event] = ()
    standing: Event | None = None
    """For whoever believes that things are better than they are."""
    unsettled: int = NORMAL
    """The highest level of which no all-clear may be given yet."""
    ending: str = ""
    """What to say if the story ends on this day, in place of its usual words."""


@dataclass(frozen=True)
class Story:
    topic: Topic
    days: Sequence[date]
    moment: Callable[[int], Moment]
    """By position in `days`."""
    ending: tuple[Kind, str]
    """What is said when it is over."""
    final: int
    """How many of the days are final. The rest are looked at again by the next run."""
    first_runs: Sequence[int] = ()
    """By day, where a revised quote can change the story."""
    can_change_within_a_day: bool = False
    is_news_to_newcomers: bool = True
    reminder: Callable[[int, date], str | None] | None = None
    """From a position in `days` and the message's day, a line on what still stands.

    Without it, that is the words of the moment's standing event.
    """
