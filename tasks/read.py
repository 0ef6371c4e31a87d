"""Tasks that read the sources. Only a fault that may pass is tried again."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

from prefect import Task, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State, TaskRun

from fxtail.alerts.rows import Failure
from fxtail.errors import SourceError, TransientSourceError
from fxtail.sources.calendars import calendar_of
from fxtail.sources.local import read_path
from fxtail.sources.names import SNAPSHOT, is_file_source
from fxtail.sources.publishers import publisher_named
from fxtail.sources.publishers.base import Publisher, Request
from fxtail.sources.publishers.replies import check_continuous, read_reply
from fxtail.sources.reading import Reading
from fxtail.sources.snapshot import read_snapshot
from schemas.settings import Settings
from schemas.translation import read_options
from tasks.stage import Outcome, joined, stage
from warehouse.quotes import last_published

_MAX_RETRY_AFTER_SECONDS = 900


@dataclass(frozen=True)
class Input:
    readings: list[Reading]
    sources: list[str]
    """Every source that was asked for, also one that had nothing new."""


def _may_pass(_task: Task[..., Any], _run: TaskRun, state: State[Any]) -> bool:
    error = state.data
    if not isinstance(error, TransientSourceError):
        return False
    wait = error.retry_after_seconds or 0
    if wait <= _MAX_RETRY_AFTER_SECONDS:
        time.sleep(wait)  # Prefect's own delays are fixed in advance, and come on top of this
    return wait <= _MAX_RETRY_AFTER_SECONDS


@task(name="fetch", cache_policy=NO_CACHE, retry_condition_fn=_may_pass, retry_jitter_factor=0.2)
def fetch_quotes(publisher: Publisher, request: Request, timeout_seconds: float) -> Reading | None:
    reading = read_reply(publisher, request, timeout_seconds)
    count = len(reading.rows) if reading else 0
    get_run_logger().info("Fetched %d quotes from %s.", count, request.url)
    return reading


def source_names(settings: Settings) -> list[str]:
    """The ECB's live rates top up the snapshot."""
    names = (part for one in settings.sources for part in [SNAPSHOT] * (one == "ecb") + [one])
    return list(dict.fromkeys(names))


def read_local(name: str, settings: Settings) -> list[Reading]:
    if name == SNAPSHOT:
        return [read_snapshot()]
    return read_path(Path(name), read_options(settings), settings.source_name)


@stage("read {0}", is_retried=True)
def _read_file(name: str, ahead: list[Reading] | None, settings: Settings) -> Outcome[Input]:
    return _outcome(name, ahead or read_local(name, settings))


def _outcome(name: str, readings: list[Reading], tried: Sequence[str] = ()) -> Outcome[Input]:
    sources = list(dict.fromkeys(one.source for one in readings))
    done = f"Read {sum(len(one.rows) for one in readings):,} quotes from {name}."
    notes = [note for reading in readings for note in reading.notes]
    return Outcome(Input(readings, sources), done, notes, tried=tried)


def _is_late(source: str, latest: date | None, readings: list[Reading]) -> bool:
    arrived = [reading.rows["quote_date"].max().date() for reading in readings]
    newest = max(filter(None, [latest, *arrived]), default=None)
    return newest is not None and calendar_of(source).due_after(newest) < datetime.now(UTC)


def _fetch_all(publisher: Publisher, latest: date | None, settings: Settings) -> list[Reading]:
    live = settings.live
    fetch = fetch_quotes.with_options(
        task_run_name=f"fetch {publisher.source}",
        retries=live.retries,
        retry_delay_seconds=[live.retry_seconds * 2**n for n in range(live.retries)] or 0,
    )
    until = settings.as_of or date.today() + timedelta(days=1)
    first = latest - timedelta(days=live.overlap_days) if latest else live.history_from
    requests = publisher.requests(getattr(live, publisher.setting).rstrip("/"), first, until)
    replies = [(one, fetch(publisher, one, live.timeout_seconds)) for one in requests]
    check_continuous(replies)
    return [reading for _, reading in replies if reading]


def _fetch_patiently(
    publisher: Publisher, latest: date | None, settings: Settings, late_tries: int
) -> list[Reading]:
    """Other sources wait meanwhile, so only one that is sure to publish today is waited for."""
    for _ in range(late_tries if calendar_of(publisher.source).is_punctual else 0):
        with suppress(TransientSourceError):  # an outage is waited out, as late rates are
            readings = _fetch_all(publisher, latest, settings)
            if not _is_late(publisher.source, latest, readings):
                return readings
        time.sleep(60 * settings.schedule.late_minutes)
    return _fetch_all(publisher, latest, settings)


@stage("read {0}")
def _read_live(
    name: str, earlier: list[Outcome[Input]], settings: Settings, late_tries: int
) -> Outcome[Input]:
    publisher, subject = publisher_named(name), f"the fetch of {name}"
    setting, read = f"live.{publisher.setting}", [r for one in earlier for r in one.value.readings]
    held = [one.rows["quote_date"].max().date() for one in read if one.source == name == "ecb"]
    stored = last_published(settings.warehouse, publisher.source)
    latest = max(filter(None, [stored, *held]), default=None)
    try:
        readings = _fetch_patiently(publisher, latest, settings, late_tries)
        if not readings and (latest is None or publisher.sends_all_history):
            raise SourceError("it has no quotes at that address")
    except SourceError as error:
        advice = "Try again later" if isinstance(error, TransientSourceError) else "Check its name"
        failure = Failure(subject, f"Cannot fetch {name}: {error}. {advice}, or check {setting}.")
        return Outcome(Input([], []), f"Read nothing from {name}.", (), [failure], [subject])
    if readings:
        return _outcome(name, readings, [subject])
    note = f"{name} sent no quotes, not even stored ones. If that lasts, check {setting}."
    return Outcome(
        Input([], [publisher.source]), f"Read nothing from {name}.", [note], (), [subject]
    )


def read_sources(
    settings: Settings, ahead: Mapping[str, list[Reading]], wait_if_late: bool = False
) -> Outcome[Input]:
    """A task for each. A publisher's failure is recorded and the rest go on; a bad file stops the run."""
    parts: list[Outcome[Input]] = []
    for name in source_names(settings):
        if name == SNAPSHOT or is_file_source(name):
            parts.append(_read_file(name, ahead.get(name), settings))
        else:
            parts.append(
                _read_live(name, parts, settings, settings.schedule.late_tries * wait_if_late)
            )
    sources = list(dict.fromkeys(source for one in parts for source in one.value.sources))
    together = joined(Input([r for one in parts for r in one.value.readings], sources), parts)
    if not sources:
        raise SourceError(" ".join(one.text for one in together.failures))
    return together
