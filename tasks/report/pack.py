"""Gather the month-end pack of one portfolio from the warehouse."""

from fxtail.checks.results import watched_name
from fxtail.errors import InputError, unknown_name
from fxtail.report.month_end import month_end_pack
from schemas.settings import Settings
from warehouse.portfolios import latest_days, portfolio_day
from warehouse.problems import stored_problems
from warehouse.statements import Database
from warehouse.summaries import Scope, source_states


def pack_of(db: Database, settings: Settings, name: str | None = None) -> bytes:
    """Return the workbook of the named portfolio; or else of the settings', or the last stored."""
    if not (days := latest_days(db, settings.as_of, settings)):
        when = f" by {settings.as_of}" if settings.as_of else ""
        raise InputError(f"No portfolio is stored{when}. Run `fxtail portfolio FILE` first.")
    named = [
        day for day in days if not name or watched_name(day["portfolio"]) == watched_name(name)
    ]
    if not named:
        raise unknown_name("portfolio", str(name), dict.fromkeys(day["portfolio"] for day in days))
    day = portfolio_day(db, **named[0])
    problems = [f"{text}." for text in stored_problems(db, settings.as_of).inputs]
    for state in () if settings.as_of else source_states(db, Scope()):
        if state.source in set(day["portfolio_risk"]["source"]) and state.last_date > day.as_of:
            problems.append(f"There are quotes up to {state.last_date}, which this has not seen.")
    return month_end_pack(day, problems)
