"""The daily run's portfolio. Its faults may not cost the day's forecasts and alarms."""

from typing import Any

from fxtail.alerts.money import Holdings
from fxtail.alerts.rows import Failure
from fxtail.errors import OWN_FAULTS, MayPassError
from fxtail.portfolio.headlines import cash_flow_headline, one_day_headline
from fxtail.portfolio.wording import cash_flow_sentence, sentences
from schemas.settings import Settings
from tasks.portfolio.assess import SUBJECT, assess_positions, store_assessment
from tasks.portfolio.loading import holdings_of, load_positions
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
    day, home = one_day_headline(found.result), found.request.home
    var = f"{day.var:,.0f} {home}" + f" ({day.gap})" * bool(day.gap)
    words, remarks = [f"Portfolio {found.name}: one-day 99% VaR is {var}."], sentences(day.note)
    if flows := cash_flow_headline(found.result):
        words.append(cash_flow_sentence(flows, home))
        remarks += sentences(flows.note)
    notes = [positions.understanding, *positions.notes, " ".join([*words, *dict.fromkeys(remarks)])]
    done = f"Assessed {len(positions.rows):,} positions."
    return Outcome(holdings, done, notes, found.failures, [SUBJECT])
