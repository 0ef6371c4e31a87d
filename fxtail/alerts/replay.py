"""What a channel would have been told by a run on each day of the past."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from fxtail.alerts.digest import Digest, Writer
from fxtail.alerts.events import Event, Story
from fxtail.alerts.money import Holdings
from fxtail.alerts.policy import Heard, Listener, news, without_the_long_gone
from fxtail.alerts.rows import StoredRows
from fxtail.alerts.standing import standing_problems
from fxtail.alerts.vulnerable import newly_vulnerable
from fxtail.conventions import NORMAL

_AFTER_EVERY_RUN = 2**31


def _vulnerable(stored: StoredRows, listener: Listener, eve: date, last: date) -> Iterator[Event]:
    """Yield the entries into the high band after `eve`, looking on each month's first quoted day."""
    days = sorted({day for quoted in stored.source_days.values() for day in quoted if day <= last})
    firsts = {day.replace(day=1): day for day in reversed(days)}.values()
    for day in [*[day for day in days if day <= eve][-1:], *sorted(d for d in firsts if d > eve)]:
        events = list(newly_vulnerable(stored.high_months, listener, day))
        listener = replace(listener, told={*listener.told, *(event.key for event in events)})
        if day > eve:
            yield from events


def replay(
    stories: Sequence[Story],
    stored: StoredRows,
    listener: Listener,
    holdings: Holdings | None,
    span: tuple[date, date],
    is_daily: bool = False,
) -> Iterator[tuple[date, Digest]]:
    """Yield each day in `span` that would have had a message, with that message.

    The channel is taken to have been set up on the eve of the first day. With `is_daily`, every day
    with quotes has a message.
    """
    eve = span[0] - timedelta(days=1)
    _, listener = news(without_the_long_gone(stories, stored, eve), listener, _AFTER_EVERY_RUN, eve)
    unborn = {story.topic: Heard(eve, NORMAL, _AFTER_EVERY_RUN) for story in stories}
    listener = replace(listener, heard={**unborn, **listener.heard})
    by_day: dict[date, list[Event]] = {
        day: []
        for days in stored.source_days.values()
        for day in days
        if is_daily and eve < day <= span[1]
    }
    for event in news(stories, listener, _AFTER_EVERY_RUN, span[1])[0]:
        by_day.setdefault(event.day, []).append(event)
    for event in _vulnerable(stored, listener, eve, span[1]):
        by_day.setdefault(event.day, []).append(event)
    writer = Writer(stored, listener, holdings)
    for day, events in sorted(by_day.items()):
        yield day, writer.digest(events, day, standing_problems(stories, listener, day, day))
