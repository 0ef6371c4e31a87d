"""A portfolio's limits, on VaR and on cash flow at risk, and its hedging policy, as stories."""

from datetime import date

from fxtail.alerts.events import Event, Kind, Moment, Story, Topic
from fxtail.conventions import NORMAL, WARNING
from fxtail.portfolio.limits import (
    CFAR,
    EXCEEDED,
    LIMIT_NAMES,
    POLICY,
    UNCONFIRMED,
    VAR,
    Limit,
    standing_words,
)
from fxtail.portfolio.limits import limit_words as limit_words

_TOPICS = {VAR: "limit", CFAR: "cash_flow_limit", POLICY: "policy"}
LIMITS = {topic: LIMIT_NAMES[measure] for measure, topic in _TOPICS.items()}
"""What each limit is called in a message, by the name of its topic."""


def limit_topic(portfolio: str, home: str, measure: str) -> Topic:
    return Topic(portfolio, home, home, _TOPICS[measure])


def limit_title(topic: Topic, is_new: bool, has_grown: bool = False) -> str:
    """Say in a few words that a limit has been exceeded, is exceeded further, or still is."""
    verbs = ("still exceeds", "exceeded", "further exceeds")
    if topic.name == _TOPICS[POLICY]:
        verbs = ("still breaches", "breaches", "is further from")
    return f"portfolio {topic.source} {verbs[is_new + has_grown]} its {LIMITS[topic.name]}"


def limit_story(limit: Limit) -> Story:
    """Return the story of a limit being exceeded, exceeded further, and met again.

    No all-clear is sent while a position could not be valued, or the input is in doubt.
    """
    topic, days = limit_topic(limit.portfolio, limit.home, limit.measure), limit.judged()

    def moment(position: int) -> Moment:
        day = days[position]
        if day.state != EXCEEDED:
            unsettled = WARNING if day.state == UNCONFIRMED else NORMAL
            return Moment(unsettled=unsettled, ending=day.reasons)
        if day.grown_from is None:
            return Moment((), Event(Kind.LIMIT, topic, day.as_of, WARNING, day.reasons), WARNING)
        grown = Event(Kind.LIMIT, topic, day.as_of, WARNING, day.reasons, grade=f"{day.figure:.0f}")
        return Moment([grown], grown, WARNING)

    def reminder(position: int, today: date) -> str | None:
        day = days[position]
        if not day.since:
            return None
        return standing_words(limit.portfolio, limit.home, limit.measure, day, today)

    dates = [day.as_of for day in days]
    return Story(
        topic,
        dates,
        moment,
        (Kind.CLEAR, ""),
        len(days),
        can_change_within_a_day=True,
        reminder=reminder,
    )
