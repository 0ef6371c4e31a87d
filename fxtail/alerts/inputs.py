"""What the checks of input have found, as stories and events."""

import hashlib
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from fxtail.alerts.events import Event, Kind, Story, Topic
from fxtail.alerts.faults import story_of_today
from fxtail.checks.results import (
    CONDITIONS,
    CUT_OFF,
    LAST_DAY,
    MOVING,
    QUOTED,
    RENEWED,
    CheckedInput,
)
from fxtail.conventions import WARNING

_MENDED = {
    RENEWED: "{} is no longer out of date",
    CUT_OFF: "{} is no longer cut off",
    LAST_DAY: "{} has caught up",
    MOVING: "the rates in {} move again",
    QUOTED: "quoted in {} again",
}


class StoredChange(NamedTuple):
    """A failed check that found a portfolio's file to differ from the one before."""

    portfolio: str
    as_of: date
    check_name: str
    currency: str
    reason: str
    is_current: bool
    """Whether it comes from the portfolio's latest check."""


def input_stories(inputs: Iterable[CheckedInput]) -> Iterator[Story]:
    """Yield a story for each check of a condition that fails until the input is mended."""
    for checked in inputs:
        for check in checked.checks:
            if check.check_name in CONDITIONS:
                topic = Topic(checked.name, "", check.currency, check.check_name)
                ending = _MENDED[check.check_name].format(checked.label)
                yield story_of_today(topic, checked.as_of, check.reason, ending)


def change_event(change: StoredChange) -> Event:
    """Return the change as a warning. A different reason on the same day makes a different event."""
    topic = Topic(change.portfolio, "", change.currency, change.check_name)
    grade = hashlib.sha256(change.reason.encode(errors="replace")).hexdigest()[:12]
    return Event(Kind.CHANGE, topic, change.as_of, WARNING, change.reason, grade=grade)
