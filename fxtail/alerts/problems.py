"""The lines of a message on what is wrong with the monitor and its input: news, and reminders."""

from collections.abc import Mapping, Sequence
from datetime import date

from fxtail.alerts.events import Event, Kind, Topic
from fxtail.alerts.faults import ENDED, FAILED, LATE, STALE
from fxtail.alerts.limits import LIMITS
from fxtail.checks.results import CHANGES, CONDITIONS, CUT_OFF, LAST_DAY, MOVING, QUOTED, RENEWED
from fxtail.conventions import SeriesKey
from fxtail.errors import grouped_lines, listed

Names = Mapping[SeriesKey, str]

_MOST_CHANGES = 12
_IN_BRIEF = {
    **dict.fromkeys(CHANGES, "file differs from the last"),
    RENEWED: "file not renewed",
    CUT_OFF: "cut off",
    LAST_DAY: "ends too early",
    MOVING: "rates do not move",
    QUOTED: "quotes missing",
    LATE: "quotes are late",
}


def is_of_input(topic: Topic) -> bool:
    """Whether this fault means that the figures may not be whole or current."""
    return topic.name in (*CHANGES, *CONDITIONS, STALE, LATE, ENDED, FAILED)


def _whom(topic: Topic, names: Names) -> str | None:
    return topic.currency if topic.name == QUOTED else names.get(topic.series)


def change_lines(events: Sequence[Event], day: date) -> list[str]:
    """Return a line for each change in an input file, and then one of advice. Empty if none changed."""
    changes = (event for event in events if event.kind == Kind.CHANGE)
    lines = [
        f"{event.words} (on {event.day})" if event.day < day else event.words for event in changes
    ]
    if not (lines := list(dict.fromkeys(lines))):
        return []
    if len(lines) > _MOST_CHANGES:
        lines[_MOST_CHANGES:] = ["More changes are in the view input_checks"]
    return [*lines, "Check the file. The figures are computed from it as it stands"]


def fault_lines(events: Sequence[Event], ends: Mapping[Topic, Event], names: Names) -> list[str]:
    """Return lines on the faults that began, came and went, or were mended.

    `ends` has each topic's last event.
    """
    standing, passed, mended = [], [], []
    began = {event.topic: event for event in events if event.kind == Kind.FAULT}
    for topic, last in ends.items():
        name = _whom(topic, names)
        if last.kind == Kind.FAULT:
            standing.append((last.words, name))
        elif last.kind == Kind.MENDED and topic in began:
            passed.append((f"{began[topic].words}, until {last.day}", name))
        elif last.kind == Kind.MENDED:
            mended.append((last.words, name))
    return [
        *grouped_lines("Monitor fault", standing),
        *grouped_lines("Past fault", passed),
        *grouped_lines("Resolved", mended),
    ]


def faults_in_brief(topics: Sequence[Topic], names: Names) -> list[str]:
    """Return a phrase per kind of fault, such as "TRY, ZAR (ended)", with those of the input first."""
    by_fault: dict[str, dict[str, None]] = {}
    for topic in sorted(topics, key=lambda topic: not is_of_input(topic)):
        if topic.name not in LIMITS:
            fault = _IN_BRIEF.get(topic.name, topic.name.replace("_", " "))
            by_fault.setdefault(fault, {})[_whom(topic, names) or topic.source] = None
    return [f"{listed(list(whom))} ({fault})" for fault, whom in by_fault.items()]
