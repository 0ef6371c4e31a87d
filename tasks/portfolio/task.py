"""The daily run's optional last steps. Neither may cost the day's forecasts and alarms."""

from pathlib import Path

from fxtail.alerts.money import Holdings
from fxtail.alerts.rows import Failure
from fxtail.errors import FxtailError
from fxtail.portfolio.positions import read_positions
from schemas.settings import Settings
from tasks.portfolio.assess import SUBJECT, assess_positions, holdings_of, store_assessment
from tasks.report.write import write_report
from warehouse.drafts import Draft
from warehouse.opening import read_only
from warehouse.summaries import Scope

# Not the database's, which end the transaction whatever we do.
_OWN_FAULTS = (
    FxtailError,
    ArithmeticError,
    AssertionError,
    OSError,
    LookupError,
    TypeError,
    ValueError,
)


def assess_daily_portfolio(
    draft: Draft, settings: Settings, notes: list[str], failures: list[Failure]
) -> Holdings | None:
    """Adds to `notes` and `failures`."""
    if not (path := settings.portfolio.file):
        return None
    holdings = None
    try:
        positions = read_positions(path, settings.portfolio.decimal)
        holdings = holdings_of(draft.db, path, positions, settings)
        found = assess_positions(draft.db, path, positions, settings)
        store_assessment(draft, found)
    except _OWN_FAULTS as error:
        failures.append(Failure(SUBJECT, f"The portfolio has no new results. {error}"))
        return holdings
    failures += found.failures
    var, gap = f"{found.headline.var:,.0f} {found.request.home}", found.headline.gap
    notes.append(
        f"Portfolio {found.name}: one-day 99% VaR is {var}" + (f" ({gap})." if gap else ".")
    )
    return holdings


def write_daily_report(settings: Settings, path: Path | None) -> list[str]:
    """Returns what failed."""
    try:
        if path:
            with read_only(settings.warehouse) as db:
                write_report(db, Scope(), settings, path)
    except _OWN_FAULTS as error:
        return [f"There is no new report. {error}"]
    return []
