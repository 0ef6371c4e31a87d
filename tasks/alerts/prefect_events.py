"""Leave each run's summary and alarms in Prefect, for its UI and for users' own automations."""

import re
from typing import Any

import httpx
from prefect.artifacts import create_table_artifact
from prefect.events import emit_event

from fxtail.alerts.entries import gravity
from fxtail.alerts.events import Event, Kind
from fxtail.alerts.rows import Failure
from fxtail.conventions import LEVELS, WARNING, loss_pct
from fxtail.errors import counted
from schemas.settings import Settings
from tasks.stage import Outcome, stage
from warehouse.following import followed_scope
from warehouse.opening import read_only
from warehouse.summaries import latest_run, risk_rows

_MAX_ROWS = 100


def _emit(event: Event) -> None:
    topic, level = event.topic, LEVELS[event.level]
    subject = f"portfolio {topic.source}"
    if topic.is_market:
        subject = f"{topic.base}{topic.currency} {topic.name} ({topic.source})"
    if is_slow := event.kind == Kind.VULNERABLE:
        subject = f"{topic.currency} {topic.name}"
    emit_event(
        event="fxtail.vulnerability.high" if is_slow else f"fxtail.alarm.{level}",
        resource={
            "prefect.resource.id": "fxtail." + ".".join(re.findall(r"\w+", subject)),
            "prefect.resource.name": subject,
            "fxtail.currency": topic.currency if topic.is_market or is_slow else "",
        },
        payload={"as_of": str(event.day), "level": level, "reasons": event.words, "key": event.key},
    )


@stage("announce")
def announce(
    _after: Outcome[Any], queued: Outcome[list[Event]], settings: Settings
) -> Outcome[None]:
    """Emit a Prefect event per topic in alarm or newly vulnerable, and leave a table of the risk."""
    alarms = sorted((event for event in queued.value if event.level >= WARNING), key=gravity)
    vulnerable = [event for event in queued.value if event.kind == Kind.VULNERABLE]
    for gravest in {event.topic: event for event in (*alarms, *vulnerable)}.values():
        _emit(gravest)
    with read_only(settings.warehouse) as db:
        run, rows = latest_run(db), risk_rows(db, followed_scope(db, settings))
    rows = [row for row in rows if not (row["is_ended"] or row["is_left_out"])]
    table = [
        {
            "series": f"{row['base']}{row['currency']} ({row['source']})",
            "as of": str(row["as_of"]),
            "level": row["level"],
            "99% VaR, %": (var := row["depreciation_var_log_pct"])
            and round(loss_pct(var, "depreciation"), 2),
            "why": row["reasons"],
        }
        for row in rows[:_MAX_ROWS]
    ]
    counts = (
        f"{counted(run['quotes_added'], 'new quote')}, "
        f"{counted(run['forecasts_written'], 'new forecast')}"
    )
    try:
        description = f"Run {run['run_id']}, {run['outcome']}: {counts}."
        create_table_artifact(table, key="fxtail-summary", description=description)
    except httpx.HTTPError:
        text = "Prefect's server stopped answering. Start it again, or no run will be scheduled."
        return Outcome(None, "Left no summary.", failures=[Failure("Prefect's server", text)])
    return Outcome(
        None, f"Left the summary of {len(table)} series, and {counted(len(alarms), 'alarm')}."
    )
