"""Fetch a live source, a task for each request. Only a transient fault is tried again."""

import math
import time
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from typing import Any, ParamSpec, TypeVar

import pandas as pd
from prefect import Task, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State, TaskRun

from fxtail.errors import SourceError, TransientSourceError, listed
from fxtail.quotes.currencies import current_code
from fxtail.reading.notes import Caution, Note
from fxtail.reading.rates.result import Reading
from fxtail.sources.live_options import LiveOptions
from fxtail.sources.publishers import holes
from fxtail.sources.publishers.base import Publisher, QuoteRequest
from fxtail.sources.publishers.calendar import Calendar
from fxtail.sources.publishers.gathering import Ask, Gathering, Held, Learnt
from fxtail.sources.publishers.replies import read_facts, read_reply
from schemas.settings import Settings
from warehouse.live import held_of

P = ParamSpec("P")
T = TypeVar("T")
_MAX_RETRY_AFTER_SECONDS = 900


def _may_pass(_task: Task[..., Any], _run: TaskRun, state: State[Any]) -> bool:
    error = state.data
    if not isinstance(error, TransientSourceError):
        return False
    wait = error.retry_after_seconds or 0
    if wait <= _MAX_RETRY_AFTER_SECONDS:
        time.sleep(wait)  # Prefect's own delays are fixed in advance, and come on top of this
    return wait <= _MAX_RETRY_AFTER_SECONDS


def with_retries(request: Task[P, T], source: str, live: LiveOptions) -> Task[P, T]:
    """Return the task with retries of transient errors, at delays that double each time."""
    return request.with_options(
        task_run_name=f"fetch {source}",
        retries=live.retries,
        retry_delay_seconds=[live.retry_seconds * 2**n for n in range(live.retries)] or 0,
        retry_condition_fn=_may_pass,
        retry_jitter_factor=0.2,
    )


@task(name="fetch", cache_policy=NO_CACHE)
def fetch_quotes(
    publisher: Publisher, request: QuoteRequest, timeout_seconds: float
) -> Reading | None:
    """Fetch and read one request's reply. Return None if it has no quotes."""
    reading = read_reply(publisher, request, timeout_seconds)
    count = len(reading.rows) if reading else 0
    get_run_logger().info("Fetched %d quotes from %s.", count, request.url)
    return reading


def _asker(publisher: Publisher, settings: Settings) -> Ask:
    fetch = with_retries(fetch_quotes, publisher.source, settings.live)
    return lambda request: fetch(publisher, request, settings.live.timeout_seconds)


def _new_days(
    gathering: Gathering, calendar: Calendar, settings: Settings, late_tries: int
) -> list[pd.DataFrame]:
    """Fetch the new days, and try again while the latest is late.

    Other sources wait meanwhile, so only one that is sure to publish today is waited for.
    """
    pause, horizon = 60 * settings.schedule.late_minutes, datetime.now(UTC) + calendar.lead
    tries = late_tries if calendar.is_punctual else 0
    if tries and pause:  # the wait for a quote that is not yet due comes on top
        tries += math.ceil(calendar.lead.total_seconds() / pause)
    for _ in range(tries):
        with suppress(TransientSourceError):  # an outage is waited out, as late rates are
            parts = gathering.new_days()
            newest = pd.concat(parts)["quote_date"].max() if parts else None
            if newest is None or pd.isna(newest) or calendar.due_after(newest.date()) >= horizon:
                return parts
        time.sleep(pause)
    return gathering.new_days()


def _known_of(publisher: Publisher, installed: list[Reading], settings: Settings) -> Held:
    known = held_of(settings.warehouse, publisher)
    for reading in (history for history in installed if history.source == publisher.source):
        stretches = holes.merged(known.stretches, holes.stretches_in(reading.rows, publisher.base))
        known = replace(known, stretches=stretches, whole_until=reading.last_day)
    return known


def _never_sent(
    publisher: Publisher, known: Held, reading: Reading, settings: Settings
) -> list[Note]:
    """Return a caution if the publisher is known to quote currencies that no reply has ever had.

    Such a series leaves no hole to find, so only the publisher's list can show it.
    """
    seen = {*known.stretches, *reading.rows["base"].unique(), *reading.rows["currency"].unique()}
    absent = set(publisher.currencies.split()) - set(map(current_code, seen))
    if settings.currencies:
        absent &= settings.named_currencies
    codes = listed(sorted(absent), 60)
    words = f"No reply has {codes}, which it is known to quote. They are not watched."
    return [Caution(words).of(publisher.source)] if absent else []


def fetch_source(
    publisher: Publisher, installed: list[Reading], settings: Settings, late_tries: int
) -> tuple[list[Reading], Learnt, list[Note]]:
    """Fetch what the warehouse lacks. Return the readings, what was learnt of the source, and notes.

    `installed` are the histories that came with fxtail. `late_tries` is how many more times to ask
    for quotes that are late.
    """
    known = _known_of(publisher, installed, settings)
    until = settings.as_of or date.today() + timedelta(days=1)
    gathering = Gathering(publisher, known, settings.live, until, _asker(publisher, settings))
    calendar = publisher.calendar(known.facts.cadence if known.facts else None)
    if not (parts := _new_days(gathering, calendar, settings, late_tries)):
        if known.latest is None or publisher.sends_all_history:
            raise SourceError("it has no quotes at that address")
        return [], Learnt(publisher.source), []  # the run looks back, to before the stored days
    reading = gathering.completed(parts)
    notes = list(reading.notes)
    facts = read_facts(publisher, gathering.address, settings.live.timeout_seconds) or known.facts
    if publisher.facts_path() and not facts:
        unknown = (
            "The service did not describe it, so it is taken to publish daily, without crosses."
        )
        notes.append(Caution(unknown).of(publisher.source))
    notes += _never_sent(publisher, known, reading, settings)
    return [reading], Learnt(publisher.source, gathering.asked, facts), notes
