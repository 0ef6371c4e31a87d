"""The daily run's report. A fault in it must not cost the day's alerts."""

from pathlib import Path
from typing import Any

from fxtail.alerts.rows import Failure
from fxtail.errors import OWN_FAULTS, MayPassError
from schemas.settings import Settings
from tasks.report.write import write_report
from tasks.stage import Outcome, stage
from warehouse.opening import read_only
from warehouse.summaries import Scope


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


@stage("report", is_retried=True)
def write_daily_report(_published: Outcome[Any], settings: Settings) -> Outcome[Path | None]:
    """Write the report if the settings name one. The value is its path, or None."""
    if not settings.report:
        return Outcome(None, "No report is set.")
    return attempt_report(settings, settings.report)
