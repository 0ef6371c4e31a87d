"""Fetch a live source, a task for each request. Only a fault that may pass is tried again."""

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
from fxtail.sources.publishers.base import Publisher, Request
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
    return request.with_options(
        task_run_name=f"fetch {source}",
        retries=live.retries,
        retry_delay_seconds=[live.retry_seconds * 2**n for n in range(live.retries)] or 0,
        retry_condition_fn=_may_pass,
        retry_jitter_factor=0.2,
    )


@task(name="fetch", cache_policy=NO_CACHE)
def fetch_quotes(publisher: Publisher, request: Request, timeout_seconds: float) -> Reading | None:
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
    """Other sources wait meanwhile, so only one that is sure to publish today is waited for."""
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


def _held(publisher: Publisher, installed: list[Reading], settings: Settings) -> Held:
    held = held_of(settings.warehouse, publisher)
    for reading in (one for one in installed if one.source == publisher.source):
        stretches = holes.merged(held.stretches, holes.stretches_in(reading.rows, publisher.base))
        held = replace(held, stretches=stretches, whole_until=reading.last_day)
    return held


def _never_sent(
    publisher: Publisher, held: Held, reading: Reading, settings: Settings
) -> list[Note]:
    """A series that is in no reply leaves no hole to find, so the publisher's list must show it."""
    seen = {*held.stretches, *reading.rows["base"].unique(), *reading.rows["currency"].unique()}
    absent = set(publisher.currencies.split()) - set(map(current_code, seen))
    if settings.currencies:
        absent &= settings.named_currencies
    codes = listed(sorted(absent), 60)
    words = f"No reply has {codes}, which it is known to quote. They are not watched."
    return [Caution(words).of(publisher.source)] if absent else []


def fetch_source(
    publisher: Publisher, installed: list[Reading], settings: Settings, late_tries: int
) -> tuple[list[Reading], Learnt, list[Note]]:
    """`installed` are the histories that came with fxtail."""
    held = _held(publisher, installed, settings)
    until = settings.as_of or date.today() + timedelta(days=1)
    gathering = Gathering(publisher, held, settings.live, until, _asker(publisher, settings))
    calendar = publisher.calendar(held.facts.cadence if held.facts else None)
    if not (parts := _new_days(gathering, calendar, settings, late_tries)):
        if held.latest is None or publisher.sends_all_history:
            raise SourceError("it has no quotes at that address")
        return [], Learnt(publisher.source), []  # the run looks back, to before the stored days
    reading = gathering.completed(parts)
    notes = list(reading.notes)
    facts = read_facts(publisher, gathering.address, settings.live.timeout_seconds) or held.facts
    if publisher.facts_path() and not facts:
        unknown = (
            "The service did not describe it, so it is taken to publish daily, without crosses."
        )
        notes.append(Caution(unknown).of(publisher.source))
    notes += _never_sent(publisher, held, reading, settings)
    return [reading], Learnt(publisher.source, gathering.asked, facts), notes
