"""The daily run's portfolio. Its faults may not cost the day's forecasts and alarms."""

from typing import Any

from fxtail.alerts.money import Holdings
from fxtail.alerts.rows import Failure
from fxtail.errors import OWN_FAULTS, MayPassError
from schemas.settings import Settings
from tasks.portfolio.assess import (
    SUBJECT,
    assess_positions,
    holdings_of,
    load_positions,
    store_assessment,
)
from tasks.stage import Outcome, stage
from warehouse.drafts import Draft


@stage("portfolio", is_retried=True)
def assess_portfolio(
    draft: Draft, _after: Outcome[Any], settings: Settings
) -> Outcome[Holdings | None]:
    if not (path := settings.portfolio.file):
        return Outcome(None, "No portfolio is set.")
    holdings = None
    try:
        positions = load_positions(draft.db, path, settings)
        holdings = holdings_of(draft.db, path, positions, settings)
        found = assess_positions(draft.db, path, positions, settings)
        store_assessment(draft, found)
    except OWN_FAULTS as error:
        failure = Failure(SUBJECT, f"The portfolio has no new results. {error}")
        may_pass = isinstance(error, MayPassError)
        return Outcome(holdings, f"Could not assess {path}.", (), [failure], [SUBJECT], may_pass)
    var, gap = f"{found.headline.var:,.0f} {found.request.home}", found.headline.gap
    note = f"Portfolio {found.name}: one-day 99% VaR is {var}" + (f" ({gap})." if gap else ".")
    done = f"Assessed {len(positions.rows):,} positions."
    return Outcome(
        holdings, done, [positions.understanding, *positions.notes, note], found.failures, [SUBJECT]
    )
