"""Faults of the monitor, as stories that begin and end."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from fxtail.alerts.events import Event, Kind, Moment, Story, Topic
from fxtail.alerts.rows import Present, SeriesRows
from fxtail.arrays import Bools
from fxtail.backtests.coverage import is_red_light
from fxtail.backtests.tracks import RECENT_DAYS
from fxtail.conventions import (
    BOUNCING_FAULT,
    HEADLINE_VAR_CONFIDENCE,
    LEVELS,
    MAX_GAP_DAYS,
    NORMAL,
    SIDES,
    SIGNS,
    SPELL_BREAK_DAYS,
    WARNING,
    SeriesKey,
)
from fxtail.quotes.trailing import previous, trailing_max, trailing_sum

QUOTES_REMEMBERED = RECENT_DAYS + 5 * SPELL_BREAK_DAYS
"""No fault depends on quotes further back than this."""
STALE, LATE, ENDED, FAILED = "stale", "late", "ended", "failed"


def on_off_story(
    topic: Topic,
    days: Sequence[date],
    words_on: Callable[[int], str | None],
    ending: str,
    is_unsettled: Sequence[bool] | Bools | None = None,
) -> Story:
    """Return the story of a fault that is either present or absent on each day.

    `words_on` describes the fault at a position, or gives None without it. The fault is not called
    mended on a day that `is_unsettled`.
    """

    def moment(day: int) -> Moment:
        if words := words_on(day):
            return Moment((), Event(Kind.FAULT, topic, days[day], WARNING, words), WARNING)
        return Moment(
            unsettled=NORMAL if is_unsettled is None or not is_unsettled[day] else WARNING
        )

    return Story(topic, days, moment, (Kind.MENDED, ending), len(days))


def _of_results(
    rows: SeriesRows, name: str, is_on: Bools, words: Callable[[int], str], ending: str
) -> Story:
    """Return the story of a fault that comes and goes. It ends only after ten quotes without it."""
    story = on_off_story(
        Topic(*rows.key, name),
        rows.days[: rows.assessed],
        lambda day: words(day) if is_on[day] else None,
        ending,
        trailing_max(is_on, SPELL_BREAK_DAYS + 1) > 0,
    )
    return replace(story, first_runs=rows.first_runs.tolist())


def _red_light(rows: SeriesRows, side: int) -> Story:
    var, losses = previous(rows.var[:, side]), SIGNS[side] * rows.history.moves
    is_judged = ~np.isnan(var + losses)
    judged = np.cumsum(is_judged)
    breaches = np.append(0, trailing_sum((losses > var)[is_judged], RECENT_DAYS))[judged]
    days = judged.clip(max=RECENT_DAYS)
    return _of_results(
        rows,
        f"red_light_{SIDES[side]}",
        is_red_light(breaches, days, HEADLINE_VAR_CONFIDENCE),
        lambda day: (
            f"VaR has been too low, with {breaches[day]:.0f} breaches in {days[day]} days on the "
            f"{SIDES[side]} side: the traffic light is red"
        ),
        "the traffic light is no longer red",
    )


def _ended(rows: SeriesRows, source_days: Sequence[date]) -> Story:
    days = source_days[bisect_left(source_days, rows.days[0]) :]
    days = rows.days if rows.is_left_out else days

    def words_on(day: int) -> str | None:
        last = rows.position_on(days[day])
        if (days[day] - rows.days[last]).days <= MAX_GAP_DAYS:
            return None
        level = rows.levels[last].max()
        then = f", when its level was {LEVELS[level]}" if level >= WARNING else ""
        return f"no quote since {rows.days[last]}{then}. Its risk is now unknown"

    story = on_off_story(Topic(*rows.key, ENDED), days, words_on, "quotes have resumed")
    return replace(story, is_news_to_newcomers=False)


def series_faults(rows: SeriesRows, source_days: Sequence[date]) -> Iterator[Story]:
    """Yield a series' stories of ended quotes, bouncing, failed fits, and each side's red light."""
    yield _ended(rows, source_days)
    yield _of_results(
        rows, "bouncing", rows.is_bouncing, lambda _: BOUNCING_FAULT, "its quotes no longer bounce"
    )
    yield _of_results(
        rows,
        "failed_fit",
        rows.fallbacks.astype(bool),
        lambda day: f"a simpler method stands in ({rows.fallbacks[day]})",
        "the model fits again",
    )
    yield from (_red_light(rows, side) for side in range(len(SIDES)))


def story_of_today(topic: Topic, today: date, words: str | None, ending: str) -> Story:
    """Return a one-day story of a fault, which is present if there are `words`."""
    return replace(
        on_off_story(topic, [today], lambda _: words, ending), can_change_within_a_day=True
    )


def lateness(key: SeriesKey, present: Present, is_backfill: bool) -> Story:
    """Return the story of a series' overdue results. Whoever backfills old quotes is not told."""
    assert present.overdue is not None
    words, ending = present.overdue.get(key), f"the results of {key.source} are on time again"
    story = story_of_today(Topic(*key, STALE), present.as_of or present.today, words, ending)
    return replace(story, is_news_to_newcomers=not is_backfill)


def run_faults(present: Present, known: Iterable[Topic]) -> Iterator[Story]:
    """Yield a story for each failure of this run, and for each `known` one that it has mended.

    A failure is mended when its subject has been tried again without any failure.
    """
    failing = {
        Topic(failure.subject, failure.part, "", FAILED): failure.text
        for failure in present.failures
    }
    working = set(present.tried) - {failure.subject for failure in present.failures}
    mended = [topic for topic in known if topic.name == FAILED and topic.source in working]
    for topic in [*failing, *mended]:
        yield story_of_today(
            topic, present.today, failing.get(topic), f"{topic.source} works again"
        )
