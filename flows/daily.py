"""The daily run: read, validate, store, assess each series in parallel, publish once, alert."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from prefect import flow

from flows.console import say
from flows.helpers import Helpers, helpers_for
from flows.runtime.fan_out import assess_in_parallel
from fxtail.alerts.events import Event
from fxtail.alerts.rows import Present
from fxtail.errors import FxtailError
from schemas.loading import load_settings
from schemas.models import check_models
from schemas.settings import Settings
from tasks.alerts.failures import alerting_on_failure, send_fault
from tasks.alerts.prefect_events import announce
from tasks.alerts.queueing import queue_alerts
from tasks.alerts.sending import check_channels
from tasks.alerts.task import deliver_alerts
from tasks.plan import plan_jobs
from tasks.portfolio import assess as portfolio
from tasks.portfolio.task import assess_daily_portfolio, write_daily_report
from tasks.read import Input, read_sources
from tasks.store_quotes import fingerprint, store_quotes, validate_quotes
from tasks.store_results import fit_of
from warehouse.drafts import drafting
from warehouse.quotes import published_series
from warehouse.results import judge_horizons


@dataclass(frozen=True)
class RunSummary:
    run_id: int
    sources: list[str]
    notes: list[str]
    failures: list[str]


def _series_to_update(sources: list[str], settings: Settings) -> int:
    """How many stored series this machine is likely to bring up to date."""
    stored = [] if settings.dask_scheduler else published_series(settings.warehouse)
    return sum(key.source in sources and settings.fits(key.base, key.currency) for key in stored)


def _publish(found: Input, settings: Settings, helpers: Helpers) -> tuple[int, list[Event]]:
    """Adds to the input's notes and failures; returns the run's id and what has changed."""
    checked = validate_quotes(found.readings, settings.as_of)
    inputs, notes, failures = fingerprint(checked, settings), found.notes, found.failures
    with drafting(settings.warehouse, inputs, settings.lock_wait_seconds, say) as draft:
        if draft.is_resumed:
            say("Resuming the run that was interrupted.")
        else:
            with draft.db.transaction():
                draft.begin_run(", ".join(settings.sources), settings.model_dump_json())
                notes += store_quotes(draft, checked, found.sources, settings)
        jobs = plan_jobs(draft, found.sources, settings)
        failures += assess_in_parallel(jobs, draft, settings, helpers)
        with draft.db.transaction():
            judge_horizons(draft, settings.as_of)
            holdings = assess_daily_portfolio(draft, settings, notes, failures)
            tried = [*found.fetches, *(fit_of(job.key) for job in jobs)]
            tried += [portfolio.SUBJECT] * bool(settings.portfolio.file)
            events = queue_alerts(draft, settings, Present(date.today(), tried, failures), holdings)
            draft.finish_run([one.text for one in failures])
    return draft.run_id, events


def _run(settings: Settings, is_scheduled: bool) -> RunSummary:
    check_models(settings)
    check_channels(settings)
    found = read_sources(settings, wait_if_late=is_scheduled)
    with helpers_for(_series_to_update(found.sources, settings), settings.thread_count) as helpers:
        run_id, events = _publish(found, settings, helpers)
    late = write_daily_report(settings, settings.report)
    undelivered = deliver_alerts(settings, None if late else settings.report, say)
    late += announce(settings.warehouse, events)
    if late:
        body = "\n".join([*(f"Monitor fault: {one}" for one in late), "The results are stored."])
        send_fault(settings, "the run was only partly done", body, say)
    failures = [*(one.text for one in found.failures), *undelivered, *late]
    return RunSummary(run_id, found.sources, found.notes, failures)


@flow(name="fxtail-daily", persist_result=False)
def daily(
    config: str | None = None, flags: dict[str, Any] | None = None, is_scheduled: bool = False
) -> RunSummary:
    """`config` is the path of a settings file, and `flags` are settings that override it.

    A scheduled run waits for late quotes, and ends as Failed if it was only partly done.
    """
    settings = load_settings(config, **(flags or {}))
    with alerting_on_failure(settings, say):
        summary = _run(settings, is_scheduled)
    if is_scheduled and summary.failures:
        raise FxtailError(" ".join(summary.failures))
    return summary
