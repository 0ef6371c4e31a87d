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
    """What a story is about: a side or a fault of a series, or a limit, an input or a step of the run.

    A portfolio, an input or a step has its name in `source`.
    """

    source: str
    base: str
    currency: str
    name: str

    @property
    def series(self) -> SeriesKey:
        return SeriesKey(*self[:3])

    @property
    def is_market(self) -> bool:
        """Whether the topic is a side of a series, and so not a fault or a limit."""
        return self.name in SIDES


@dataclass(frozen=True)
class Event:
    """One piece of news about a topic."""

    kind: Kind
    topic: Topic
    day: date
    level: int
    words: str
    loss_log_pct: float = 0.0
    """That day's loss on the topic's side."""
    grade: str = ""
    """Tells apart events that a revised quote can put on the same day."""
    is_rebound: bool = False

    @property
    def key(self) -> str:
        """The event's identity, which is the same whichever run, threshold or version finds it."""
        day = "" if self.kind == Kind.NOTE else str(self.day)
        return " ".join(filter(None, (self.kind, *self.topic, day, self.grade)))


@dataclass(frozen=True)
class Moment:
    """One day of a story."""

    events: Sequence[Event] = ()
    standing: Event | None = None
    """The alarm or fault in force, which is told to a listener who was left with a lower level."""
    unsettled: int = NORMAL
    """The highest level of which no all-clear may be given yet."""
    ending: str = ""
    """What to say if the story ends on this day, in place of its usual words."""


@dataclass(frozen=True)
class Story:
    """How one topic goes from day to day, whoever is listening."""

    topic: Topic
    days: Sequence[date]
    moment: Callable[[int], Moment]
    """Gives the moment at a position in `days`."""
    ending: tuple[Kind, str]
    """The kind and words of the event that says that the story is over."""
    final: int
    """How many of the days are final. The rest are looked at again by the next run."""
    first_runs: Sequence[int] = ()
    """`SeriesRows.first_runs`, for a story that a revised quote can change."""
    can_change_within_a_day: bool = False
    is_news_to_newcomers: bool = True
    reminder: Callable[[int, date], str | None] | None = None
    """From a position in `days` and the message's day, a line on what still stands.

    Without it, that is the words of the moment's standing event.
    """
