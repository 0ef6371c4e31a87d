"""Which events a channel is told: a pure function of stored rows and of what it has heard.

Each day of each story is taken in turn, so the events are the same however the runs fell.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import NamedTuple

from fxtail.alarms.thresholds import Thresholds
from fxtail.alerts import faults
from fxtail.alerts.events import Event, Kind, Moment, Story, Topic
from fxtail.alerts.inputs import input_stories
from fxtail.alerts.limits import LIMITS, limit_story
from fxtail.alerts.market import market_stories, remembers_enough
from fxtail.alerts.rows import Present, SeriesRows, StoredRows
from fxtail.checks.results import CHANGES, QUOTED
from fxtail.conventions import MAX_GAP_DAYS, NORMAL, SIDES, UNKNOWN, WARNING

_REVISABLE = timedelta(days=MAX_GAP_DAYS)
"""A quote that is revised, or comes late, makes news only if it is this recent."""


class Heard(NamedTuple):
    """How far a channel has followed a story, the level that it was left with, and by which run."""

    as_of: date
    level: int
    """`UNKNOWN` for a fault that the channel was not told of, and so need not see mended."""
    run_id: int


@dataclass(frozen=True)
class Listener:
    """What a channel wants to be told, and what it has heard. `least` is its lowest alarm level."""

    least: int = WARNING
    currencies: Collection[str] = ()
    wants_faults: bool = True
    heard: Mapping[Topic, Heard] = field(default_factory=dict)
    told: Collection[str] = ()
    """The keys of the events that it has been told."""
    wants_limits: bool | None = None
    """Whether it hears of the portfolio's limits. By default it does, unless it names currencies."""
    muted: Collection[str] = ()
    """The codes that it hears of only if it names them, such as gold."""
    held: Collection[str] = ()
    """The currencies whose quotes the portfolio's figures rest on."""

    def covers(self, currency: str | None) -> bool:
        """Return whether the channel wants news of a currency, or of the portfolio if given None."""
        if currency is None:
            return not self.currencies if self.wants_limits is None else self.wants_limits
        return currency in self.currencies if self.currencies else currency not in self.muted

    def follows(self, topic: Topic) -> bool:
        """Return whether the channel wants this topic's events."""
        if topic.name in LIMITS:
            return self.covers(None)
        is_covered = not topic.currency or self.covers(topic.currency)
        if topic.name in CHANGES or (topic.name == QUOTED and topic.currency in self.held):
            is_covered |= self.covers(None)
        return is_covered and (topic.is_market or self.wants_faults)

    def heard_of(self, topic: Topic) -> Heard | None:
        """Return how far the channel has followed a topic, or None if it is new to it.

        A fault without a record of its own counts as followed as far as its series, at level
        normal.
        """
        of_series = self.heard.get(topic._replace(name=SIDES[0]))
        return self.heard.get(topic) or (of_series and of_series._replace(level=NORMAL))


def has_enough_history(rows: SeriesRows, since: date, thresholds: Thresholds) -> bool:
    """Whether the rows decide every event that could be news to one who has heard up to `since`."""
    before = bisect_left(rows.days, since - _REVISABLE)
    return before >= faults.QUOTES_REMEMBERED and remembers_enough(rows, before, thresholds)


def is_live(rows: SeriesRows, source_days: Sequence[date], day: date = date.max) -> bool:
    """Return whether the series has a quote within a fortnight of its source's latest, as of `day`."""
    position = rows.position_on(day)
    latest = source_days[bisect_right(source_days, day) - 1]
    return position >= 0 and (latest - rows.days[position]).days <= MAX_GAP_DAYS


def stories_of(stored: StoredRows, thresholds_of: Callable[[str], Thresholds]) -> Iterator[Story]:
    """Yield every story in the stored rows: each series' sides and faults, and the limits."""
    for rows in stored.series:
        code = rows.key.currency
        yield from market_stories(rows, thresholds_of(code), stored.owed_or_held.get(code))
        yield from faults.series_faults(rows, stored.source_days[rows.key.source])
    yield from map(limit_story, stored.limits)


def stories_of_the_run(
    stored: StoredRows, present: Present, known: Collection[Topic]
) -> Iterator[Story]:
    """Yield the stories that only a run knows: overdue results, failures and checks of input.

    `known` are the topics that any channel has followed.
    """
    if present.overdue is not None:
        for rows in stored.series:
            if is_live(rows, stored.source_days[rows.key.source]):
                yield faults.lateness(rows.key, present, Topic(*rows.key, SIDES[0]) not in known)
    yield from faults.run_faults(present, known)
    yield from input_stories(present.inputs)


def _is_revised(story: Story, heard: Heard, position: int) -> bool:
    """Return whether that day's move has changed since the listener heard of it."""
    return any(run > heard.run_id for run in story.first_runs[max(position - 1, 0) : position + 1])


def _unheard(story: Story, heard: Heard | None, final: int, count: int) -> list[int]:
    if heard is None:
        return list(range((final or count) - 1, count))
    if story.can_change_within_a_day:
        return list(range(bisect_left(story.days, heard.as_of), count))
    first = bisect_right(story.days, heard.as_of)
    recent = range(bisect_left(story.days, heard.as_of - _REVISABLE), first)
    return [*(day for day in recent if _is_revised(story, heard, day)), *range(first, count)]


def _turn(story: Story, day: date, moment: Moment, level: int, least: int) -> Event | None:
    """Return the event that corrects a listener who was left with `level`, or None if none is due."""
    if level == UNKNOWN:
        return None
    if moment.standing and moment.standing.level >= max(least, level + 1):
        return moment.standing
    if level > NORMAL and moment.unsettled < min(least, level, WARNING):
        return Event(story.ending[0], story.topic, day, NORMAL, moment.ending or story.ending[1])
    return None


def _follow(story: Story, listener: Listener, until: date) -> tuple[list[Event], date, int] | None:
    """The new events, and the day and level that the listener is then left with."""
    heard, count = listener.heard_of(story.topic), bisect_right(story.days, until)
    final = min(story.final, count)
    if not count or (heard and story.days[count - 1] < heard.as_of):
        return None
    least = listener.least if story.topic.is_market else WARNING
    level, events = heard.level if heard else NORMAL, []
    for position in _unheard(story, heard, final, count):
        day, moment = story.days[position], story.moment(position)
        for event in moment.events:
            if (event.level >= least or event.kind != Kind.RISE) and event.key not in listener.told:
                events.append(event)
                level = max(level, event.level)
        if heard is None or day >= heard.as_of:
            if turn := _turn(story, day, moment, level, least):
                events.append(turn)
                level = turn.level
            elif level == UNKNOWN and moment.unsettled == NORMAL:
                level = NORMAL
    reached = story.days[final - 1] if final else story.days[count - 1] - timedelta(days=1)
    if heard is None and events and not story.is_news_to_newcomers:
        return [], reached, NORMAL if story.topic.is_market else UNKNOWN
    return events, max(reached, heard.as_of) if heard else reached, level


def news(
    stories: Sequence[Story], listener: Listener, run_id: int, until: date = date.max
) -> tuple[list[Event], Listener]:
    """Return the events that the listener has yet to be told, and its state after being told them."""
    events = []
    heard = {topic: record for topic, record in listener.heard.items() if listener.follows(topic)}
    for story in stories:
        if listener.follows(story.topic) and (progress := _follow(story, listener, until)):
            new_events, reached, level = progress
            events += new_events
            heard[story.topic] = Heard(reached, level, run_id)
    told = {*listener.told, *(event.key for event in events)}
    return events, replace(listener, heard=heard, told=told)


def without_the_long_gone(
    stories: Sequence[Story], stored: StoredRows, day: date = date.max
) -> list[Story]:
    """Return the stories, with those last assessed long ago marked as no news to a new channel."""

    def is_current(story: Story) -> bool:
        days = stored.source_days.get(story.topic.source)
        last = min(story.final, bisect_right(story.days, day))
        if not days or not last:
            return True
        return days[bisect_right(days, day) - 1] - story.days[last - 1] <= _REVISABLE

    return [
        story if is_current(story) else replace(story, is_news_to_newcomers=False)
        for story in stories
    ]
