"""The daily run's portfolio. Its faults may not cost the day's forecasts and alarms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from fxtail.alerts.money import Holdings
from fxtail.alerts.rows import Failure
from fxtail.errors import OWN_FAULTS, MayPassError, counted
from fxtail.portfolio.headlines import cash_flow_headline, one_day_headline
from fxtail.portfolio.wording import cash_flow_sentence, sentences
from fxtail.reading.positions.several import PositionsFile
from schemas.settings import Settings
from tasks.portfolio.assess import SUBJECT, AssessedPortfolio, assess_positions, store_assessment
from tasks.portfolio.loading import holdings_of, in_market, read_files
from tasks.stage import Outcome, stage
from warehouse.checks import last_stored_amounts
from warehouse.drafts import Draft


@dataclass
class DailyPortfolio:
    """As much as the run could make of the portfolio."""

    path: Path
    """Its first file."""
    earlier_amounts: Mapping[str, float] = field(default_factory=dict)
    """Net, as they were stored before this run."""
    files: Sequence[PositionsFile] = ()
    holdings: Holdings | None = None
    found: AssessedPortfolio | None = None
    error: str | None = None


@stage("portfolio", is_retried=True)
def assess_portfolio(
    draft: Draft, _after: Outcome[Any], settings: Settings
) -> Outcome[DailyPortfolio | None]:
    if not (files := settings.portfolio.all_files):
        return Outcome(None, "No portfolio is set.")
    path = files[0].file
    made = DailyPortfolio(
        path, last_stored_amounts(draft.db, path.stem, settings.as_of or date.max)
    )
    try:
        made.files = read_files(draft.db, files, settings)  # they are checked even without rates
        portfolio = in_market(draft.db, made.files, settings)
        made.files, made.holdings = portfolio.files, holdings_of(draft.db, portfolio)
        found = assess_positions(draft.db, portfolio, settings)
        store_assessment(draft, found)
    except OWN_FAULTS as error:
        made.error = f"The portfolio has no new results. {error}"
        failure, may_pass = Failure(SUBJECT, made.error), isinstance(error, MayPassError)
        return Outcome(made, f"Could not assess {path}.", (), [failure], [SUBJECT], may_pass)
    made.found = found
    day, home = one_day_headline(found.result), found.request.home
    var = f"{day.var:,.0f} {home}" + (f" ({day.gap})" if day.gap else "")
    words, remarks = [f"Portfolio {found.name}: one-day 99% VaR is {var}."], sentences(day.note)
    if flows := cash_flow_headline(found.result):
        words.append(cash_flow_sentence(flows, home))
        remarks += sentences(flows.note)
    notes = [*(doubt.reason for doubt in found.doubts), *found.notes]
    if plan := found.result.plan:
        words.append(plan.sentence)
    answer = " ".join([*words, *dict.fromkeys(remarks)])
    done = f"Assessed {counted(len(found.result.positions), 'position')}."
    return Outcome(made, done, [*notes, answer], found.failures, [SUBJECT])
