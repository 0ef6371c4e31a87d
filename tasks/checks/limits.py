"""The stage that compares the day's figures with the portfolio's limits."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from fxtail.checks.results import PORTFOLIO, QUOTED, doubt_words, watched_name
from fxtail.conventions import SeriesKey
from fxtail.portfolio.headlines import limited_figures
from fxtail.portfolio.limits import WITHDRAWN, Limit, LimitDay
from fxtail.portfolio.results import PortfolioRisk
from fxtail.portfolio.wording import BookDay
from schemas.settings import Settings
from schemas.tables import SERIES
from schemas.translation import limits_of
from tasks.checks.task import CheckedRun
from tasks.stage import Outcome, stage
from warehouse.alert_rows import book_days, overdue_series
from warehouse.checks import store_limit_day, stored_limit_days
from warehouse.drafts import Draft
from warehouse.statements import Database


def _doubt(run: CheckedRun, result: PortfolioRisk, overdue: Mapping[SeriesKey, str]) -> str | None:
    """Return what is wrong with the portfolio's file or the rates that it was valued at, or None."""
    series = result.series
    sources, codes = set(series["source"]), {*series["base"], *series["currency"]}
    reasons = []
    for checked in sorted(run.inputs, key=lambda checked: checked.kind != PORTFOLIO):
        if checked.kind != PORTFOLIO and checked.source not in sources:
            continue
        for check in checked.failed:
            if check.check_name != QUOTED:
                reasons.append(str(check.reason))
            elif check.currency in codes:
                reasons.append(f"{check.currency}: {check.reason}")
    used = {SeriesKey(*key) for key in series[list(SERIES)].to_numpy()}
    return doubt_words([*reasons, *(words for key, words in overdue.items() if key in used)])


def _judged(db: Database, limit: Limit, today: BookDay, stored_as: str) -> LimitDay:
    home, stored = stored_limit_days(db, limit.portfolio, limit.measure, today.as_of)
    if stored:  # in another home currency, only how long it has stood carries over
        last = stored[-1] if home == limit.home else stored[-1]._replace(told_figure=None)
        return replace(limit, days=[today], stored=[last]).judged()[-1]
    # No run has judged it yet, so the stored assessments say how long it has been exceeded.
    days = book_days(db, stored_as, limit.home, today.as_of, limit.measure)
    return replace(limit, days=[*days[:-1], today]).judged()[-1]


def _withdraw(draft: Draft, name: str, measure: str, as_of: date) -> None:
    home, stored = stored_limit_days(draft.db, name, measure, as_of)
    if stored and stored[-1].state != WITHDRAWN:
        last, words = stored[-1], "the settings no longer have this limit"
        day = LimitDay(as_of, last.limit_amount, last.figure, WITHDRAWN, words)
        store_limit_day(draft, name, home, measure, day)


@stage("judge limits")
def judge_limits(
    draft: Draft, checked: Outcome[CheckedRun], settings: Settings
) -> Outcome[CheckedRun]:
    """Store the day's state of each limit, and pass the checked run on as the value.

    An exceeded limit stands until the figure is within it again, on input that is in no doubt.
    """
    run = checked.value
    assessed = run.portfolio.found if run.portfolio else None
    if not assessed or not any(entry.kind == PORTFOLIO for entry in run.inputs):
        return Outcome(run, "There is no new day to judge.")
    name, home = watched_name(assessed.name), assessed.request.home
    doubt = _doubt(run, assessed.result, overdue_series(draft.db, settings.as_of))
    limits, states = limits_of(settings.portfolio, name, home), []
    figures = limited_figures(assessed.result)
    with draft.db.transaction():
        for measure, figure in figures.items():
            if measure not in limits:
                _withdraw(draft, name, measure, assessed.result.as_of)
            elif figure:
                day = _judged(
                    draft.db, limits[measure], figure._replace(doubt=doubt), assessed.name
                )
                store_limit_day(draft, name, home, measure, day)
                states.append(f"The {day.reasons}.")
    return Outcome(run, " ".join(states) or "No limit is set.")
