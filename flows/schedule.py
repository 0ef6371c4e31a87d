"""Serve the daily flow on its schedule, with a Prefect server of our own unless one is set."""

import contextlib
import hashlib
import os
import re
import signal
import tempfile
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError

from flows.console import say
from flows.runtime.server import prefect_api
from fxtail.errors import InputError
from fxtail.reading.indicators.naming import with_path
from fxtail.sources.names import is_file_source
from schemas.loading import config_path, load_settings
from schemas.settings import Schedule, Settings
from tasks.alerts.failures import alerting_on_bad_settings, alerting_on_failure
from warehouse.following import followed_scope
from warehouse.opening import read_only
from warehouse.statements import utc_now
from warehouse.summaries import source_states

_POLL_SECONDS = 5


def next_run(schedule: Schedule) -> datetime:
    """Return the next scheduled time, in the schedule's zone. Raise InputError for a bad cron or zone."""
    try:
        return next(CronSim(schedule.cron, datetime.now(ZoneInfo(schedule.timezone))))
    except (ZoneInfoNotFoundError, ValueError, IsADirectoryError):
        raise InputError(
            "schedule.timezone is no time zone. Give one such as Europe/Berlin."
        ) from None
    except (CronSimError, StopIteration):
        raise InputError(
            f"{schedule.cron!r} is no cron line. Give one such as '15 16 * * 1-5'."
        ) from None


def deployment_name(warehouse: Path) -> str:
    """Return a name unique to the warehouse, so that one's schedule cannot replace another's."""
    digest = hashlib.sha256(os.fsencode(warehouse)).hexdigest()[:6]
    return re.sub(r"[^\w.-]+", "-", f"{warehouse.stem}-{digest}")


def _has_missed_a_run(warehouse: Path, settings: Settings) -> bool:
    if not warehouse.exists():
        return True
    with read_only(warehouse) as db:
        states = source_states(db, followed_scope(db, settings))
    return not states or any(state.due_at < utc_now() for state in states)


def _parameters(config: Path | None, settings: Settings) -> dict[str, Any]:
    """Return the daily flow's arguments, with absolute paths since each run starts elsewhere.

    The settings file is passed by name, so that each run reads it anew.
    """
    sources = [
        str(Path(source).resolve()) if is_file_source(source) else source
        for source in settings.sources
    ]
    flags = {"sources": sources, "warehouse": str(settings.warehouse.resolve())}
    flags["indicators"] = [with_path(entry, Path.resolve) for entry in settings.indicators]
    return {
        "config": str(config.resolve()) if config else None,
        "flags": flags,
        "is_scheduled": True,
    }


def _serve(parameters: dict[str, Any], settings: Settings, url: str) -> None:
    import prefect
    from prefect.client.orchestration import get_client
    from prefect.schedules import Cron
    from prefect.types.entrypoint import EntrypointType

    from flows.daily import daily

    schedule, warehouse = settings.schedule, Path(parameters["flags"]["warehouse"])
    deployment: Any = daily.to_deployment(
        deployment_name(warehouse),
        schedule=Cron(schedule.cron, timezone=schedule.timezone),
        parameters=parameters,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    print(f"Prefect's UI: {url.removesuffix('/api')}")
    print(
        f"Next run: {next_run(schedule):%a %Y-%m-%d %H:%M} {schedule.timezone}. Ctrl-C stops.",
        flush=True,
    )
    if _has_missed_a_run(warehouse, settings):
        say("Quotes are due that the warehouse lacks, so a run starts now.")
        with get_client(sync_client=True) as client:
            client.create_flow_run_from_deployment(deployment.apply())
    prefect.serve(deployment, limit=1, print_starting_message=False, query_seconds=_POLL_SECONDS)


def serve_schedule(config: Path | None, flags: dict[str, Any], port: int) -> None:
    """Run the daily flow on its schedule until stopped, and at once if quotes are already due."""
    with alerting_on_bad_settings(config, say):
        settings = load_settings(config, **flags)
    if "sources" not in settings.model_fields_set:
        settings = settings.model_copy(update={"sources": ["ecb"]})
    with alerting_on_failure(settings, say, "the schedule", config):
        next_run(settings.schedule)
    parameters = _parameters(config_path(config), settings)

    def check() -> None:
        from flows.runtime import preflight

        preflight.check(settings, config)
        say("Starting Prefect.")

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        contextlib.suppress(KeyboardInterrupt),
        alerting_on_failure(settings, say, "the schedule", parameters["config"]),
        prefect_api(check, port=port) as url,
        tempfile.TemporaryDirectory(prefix="fxtail-serve-", ignore_cleanup_errors=True) as empty,
        contextlib.chdir(empty),  # Prefect imports from here, where a user's own flows/ would win
    ):
        os.environ["FXTAIL_CONFIG"] = parameters["config"] or ""
        _serve(parameters, settings, url)
    say("Stopped.")
