"""The daily run's report. A fault in it must not cost the day's alerts."""

from pathlib import Path

from fxtail.alerts.rows import Failure
from fxtail.errors import OWN_FAULTS, MayPassError
from schemas.settings import Settings
from tasks.report.write import write_report
from tasks.stage import Outcome, stage
from warehouse.following import followed_scope
from warehouse.opening import read_only
from warehouse.summaries import Scope, run_record, source_states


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


def _instead_of_todays(run_id: int, settings: Settings) -> str | None:
    """If the run is an experiment or looks back, return the command that makes its own report."""
    with read_only(settings.warehouse) as db:
        states = source_states(db, followed_scope(db, settings))
        is_experiment = run_record(db, run_id)["is_experiment"]
    if settings.as_of and any(state.last_date > settings.as_of for state in states):
        return f"fxtail report --as-of {settings.as_of}"
    return "fxtail report --source SOURCE --base BASE" if is_experiment else None


@stage("report", is_retried=True)
def write_daily_report(published: Outcome[int], settings: Settings) -> Outcome[Path | None]:
    """Write the report if the settings name one. The value is its path, or None."""
    if not settings.report:
        return Outcome(None, "No report is set.")
    if settings.report.exists() and (command := _instead_of_todays(published.value, settings)):
        kept = f"{settings.report} stays as it is. For this run's report: {command} --output FILE"
        return Outcome(settings.report, kept, [kept])
    return attempt_report(settings, settings.report)
