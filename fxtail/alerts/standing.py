"""The problems that still stand for a listener, and the changes of input that are news to it."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from fxtail.alerts.events import Event, Story, Topic
from fxtail.alerts.faults import LATE, STALE
from fxtail.alerts.inputs import StoredChange, change_event
from fxtail.alerts.limits import LIMITS
from fxtail.alerts.policy import Heard, Listener
from fxtail.alerts.rows import Present
from fxtail.checks.results import CONDITIONS, READ
from fxtail.conventions import NORMAL


def standing_problems(
    stories: Sequence[Story], listener: Listener, day: date, until: date = date.max
) -> dict[Topic, str]:
    """Return words for each fault and exceeded limit that still stands, for a message of `day`.

    A listener that takes no faults gets these too, so that it is never told that all is quiet.
    """
    listener, problems = replace(listener, wants_faults=True), {}
    for story in stories:
        position = bisect_right(story.days, until) - 1
        if position < 0 or story.topic.is_market or not listener.follows(story.topic):
            continue
        if story.reminder:
            words = story.reminder(position, day)
        else:
            standing = story.moment(position).standing
            words = standing.words if standing else None
        if words:
            problems[story.topic] = words
    return problems


def without_lapsed(
    heard: Mapping[Topic, Heard], stories: Sequence[Story], present: Present
) -> dict[Topic, Heard]:
    """Forget a check or a limit that a checked input no longer has, so that its return is news."""
    followed = {story.topic for story in stories}
    inputs = {
        checked.name
        for checked in present.inputs
        if all(check.check_name != READ for check in checked.failed)
    }
    return {
        topic: record
        for topic, record in heard.items()
        if topic in followed
        or topic.source not in inputs
        or topic.name not in (*CONDITIONS, *LIMITS)
    }


def new_changes(
    changes: Sequence[StoredChange], listener: Listener
) -> tuple[list[Event], list[Event]]:
    """Return the new changes to tell, and those only to record: a new channel hears no history."""
    told, recorded = dict[str, Event](), dict[str, Event]()
    for change in changes:
        event = change_event(change)
        if listener.follows(event.topic) and event.key not in listener.told:
            (told if listener.heard or change.is_current else recorded)[event.key] = event
    return list(told.values()), [event for key, event in recorded.items() if key not in told]


def standing_after_run(
    stories: Sequence[Story],
    changes: Sequence[StoredChange],
    present: Present,
    listener: Listener,
    day: date,
) -> dict[Topic, str]:
    """Return `standing_problems` plus what only a run knows: today's changes, and late quotes."""

    def is_watched(topic: Topic) -> bool:
        """A file of old quotes that was loaded once is overdue for ever, and nobody waits for it."""
        was_told = topic in listener.heard and listener.heard[topic].level > NORMAL
        return topic.name != STALE or topic.source in present.sources or was_told

    standing = standing_problems([s for s in stories if is_watched(s.topic)], listener, day)
    for event in (change_event(change) for change in changes if change.is_current):
        if replace(listener, wants_faults=True).follows(event.topic):
            standing[event.topic] = event.words
    overdue = {topic.source for topic in standing if topic.name == STALE}
    return standing | {Topic(s, "", "", LATE): "" for s in present.late_sources if s not in overdue}
