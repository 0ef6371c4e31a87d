"""Tasks that read the sources. Only a fault that may pass is tried again."""

import time
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

from prefect import Task, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State, TaskRun

from fxtail.alerts.rows import Failure
from fxtail.errors import InputError, SourceError, TransientSourceError
from fxtail.sources.calendars import calendar_of
from fxtail.sources.local import read_path
from fxtail.sources.names import SNAPSHOT, is_file_source
from fxtail.sources.publishers import publisher_named
from fxtail.sources.publishers.base import Publisher, Request
from fxtail.sources.reading import Reading
from fxtail.sources.snapshot import read_snapshot
from schemas.settings import Settings
from schemas.translation import read_options
from warehouse.quotes import last_published

_MAX_RETRY_AFTER_SECONDS = 900
_READ_AHEAD: dict[str, tuple[Settings, list[Reading]]] = {}


@dataclass
class Input:
    readings: list[Reading] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    """Every source that was asked for, also one that had nothing new."""
    notes: list[str] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    fetches: list[str] = field(default_factory=list)
    """The subjects of those that were tried."""

    def add(self, readings: list[Reading]) -> None:
        self.readings += readings
        self.sources = list(dict.fromkeys([*self.sources, *(one.source for one in readings)]))
        self.notes += [note for reading in readings for note in reading.notes]


def _may_pass(_task: Task[..., Any], _run: TaskRun, state: State[Any]) -> bool:
    error = state.data
    if not isinstance(error, TransientSourceError):
        return False
    wait = error.retry_after_seconds or 0
    if wait <= _MAX_RETRY_AFTER_SECONDS:
        time.sleep(wait)  # Prefect's own delays are fixed in advance, and come on top of this
    return wait <= _MAX_RETRY_AFTER_SECONDS


@task(cache_policy=NO_CACHE, retry_condition_fn=_may_pass, retry_jitter_factor=0.2)
def fetch_quotes(publisher: Publisher, request: Request) -> Reading | None:
    return publisher.read(request)


def _names(settings: Settings) -> list[str]:
    """The ECB's live rates top up the snapshot."""
    names = (part for one in settings.sources for part in [SNAPSHOT] * (one == "ecb") + [one])
    return list(dict.fromkeys(names))


def _read_local(name: str, settings: Settings) -> list[Reading]:
    if name == SNAPSHOT:
        return [read_snapshot()]
    return read_path(Path(name), read_options(settings), settings.source_name)


def read_ahead(settings: Settings) -> None:
    """For the flow that is about to start. A bad file is left for it to report, with an alert."""
    _READ_AHEAD.clear()
    with suppress(InputError):
        for name in _names(settings):
            if name == SNAPSHOT or (is_file_source(name) and not Path(name).is_fifo()):
                _READ_AHEAD[name] = settings, _read_local(name, settings)


@task(cache_policy=NO_CACHE, task_run_name="read {name}")
def read_local(name: str, settings: Settings) -> list[Reading]:
    read_with, readings = _READ_AHEAD.pop(name, (None, []))
    return readings if read_with == settings else _read_local(name, settings)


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
    replies = [(one, fetch(publisher, one)) for one in publisher.requests(latest, until)]
    publisher.check_continuous(replies)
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


def _read_live(name: str, settings: Settings, late_tries: int, found: Input) -> None:
    publisher, setting = publisher_named(name, settings.live), f"live.{name.partition(':')[0]}_url"
    found.fetches.append(f"the fetch of {name}")
    held = [one.rows["quote_date"].max().date() for one in found.readings if one.source == "ecb"]
    stored = last_published(settings.warehouse, publisher.source)
    latest = max(filter(None, [stored, *(held if name == "ecb" else [])]), default=None)
    try:
        readings = _fetch_patiently(publisher, latest, settings, late_tries)
        if not readings and (latest is None or publisher.sends_all_history):
            raise SourceError("it has no quotes at that address")
    except SourceError as error:
        advice = "Try again later" if isinstance(error, TransientSourceError) else "Check its name"
        text = f"Cannot fetch {name}: {error}. {advice}, or check {setting}."
        found.failures.append(Failure(found.fetches[-1], text))
        return
    found.add(readings)
    if not readings:
        found.sources = list(dict.fromkeys([*found.sources, publisher.source]))
        found.notes.append(
            f"{name} sent no quotes, not even stored ones. If that lasts, check {setting}."
        )


def read_sources(settings: Settings, wait_if_late: bool = False) -> Input:
    """A publisher's failure is recorded and the rest go on; a bad file stops the run."""
    found = Input()
    for name in _names(settings):
        if name == SNAPSHOT or is_file_source(name):
            found.add(read_local(name, settings))
        else:
            _read_live(name, settings, settings.schedule.late_tries * wait_if_late, found)
    if not found.sources:
        raise SourceError(" ".join(one.text for one in found.failures))
    return found
