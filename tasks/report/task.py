"""The daily run's report. A fault in it must not cost the day's alerts."""

from pathlib import Path

from fxtail.alerts.rows import Failure
from fxtail.errors import OWN_FAULTS, MayPassError
from schemas.settings import Settings
from tasks.report.write import write_report
from tasks.stage import Outcome, stage
from warehouse.following import followed_scope, is_experiment
from warehouse.opening import read_only
from warehouse.summaries import Scope, source_states


def attempt_report(settings: Settings, path: Path) -> Outcome[Path | None]:
    """Write the report. The value is its path, or None with a failure if it cannot be written."""
    try:
        with read_only(settings.warehouse) as db:
            write_report(db, Scope(), settings, path)
    except OWN_FAULTS as error:
        failures = [Failure("the report", f"There is no new report. {error}")]
        may_pass = isinstance(error, MayPassError)
        return Outcome(None, f"Could not write {path}.", failures=failures, may_pass=may_pass)
    return Outcome(path, f"Wrote {path}.")


def _reason_to_keep(report: Path, settings: Settings) -> str | None:
    """Return why this run must leave today's report as it is, or None."""
    with read_only(settings.warehouse) as db:
        if is_experiment(db):
            return f"This run is an experiment, so {report} stays as it is."
        states = source_states(db, followed_scope(db, settings))
    if settings.as_of and any(state.last_date > settings.as_of for state in states):
        return (
            f"This run looks back, so {report} stays as it is. For that day's: "
            f"`fxtail report --as-of {settings.as_of} --output FILE`."
        )
    return None


@stage("report", is_retried=True)
def write_daily_report(_published: Outcome[int], settings: Settings) -> Outcome[Path | None]:
    """Write the report if the settings name one. The value is its path, or None."""
    if not settings.report:
        return Outcome(None, "No report is set.")
    if settings.report.exists() and (reason := _reason_to_keep(settings.report, settings)):
        return Outcome(settings.report, reason, [reason])
    return attempt_report(settings, settings.report)
