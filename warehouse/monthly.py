"""Indicators and vulnerability. Both are small, so a run makes them whole and stores what differs."""

from datetime import date
from pathlib import Path

import pandas as pd

from fxtail.alerts.rows import HighMonth
from schemas.tables import INDICATOR_FETCHES
from warehouse.drafts import Draft
from warehouse.opening import read_only
from warehouse.statements import Database
from warehouse.summaries import Scope

WORLD_BANK_RUN = "indicators worldbank"
"""What `runs.sources` says for an update from the World Bank."""


def _dated(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.astype({"month": "datetime64[s]", "currency": "str"})


def stored_indicators(db: Database) -> pd.DataFrame:
    """Return a row per indicator, currency and month, with value, flag, source, file and line."""
    return _dated(db.frame("monthly.indicators"))


def monthly_averages(db: Database) -> pd.DataFrame:
    """Return each series' average rate per dollar, in each month that a later quote has closed.

    The columns are source (followed by the base), currency, month, value and published. `value` is
    continuous across redenominations, and `published` is in the unit of the month's end.
    """
    return _dated(db.frame("monthly.averages"))


def store_quarantined(draft: Draft, rows: pd.DataFrame) -> None:
    """Add bad values of indicators to the quarantine, unless they are there already."""
    if len(rows):
        with draft.db.seeing("incoming", rows):
            draft.db.run("quotes.quarantine", source="indicators", run_id=draft.run_id)


def record_fetched(draft: Draft, fetched: list[tuple[str, str, str]]) -> None:
    """Record each (indicator, currency, edition) as fetched from the World Bank."""
    if fetched:
        draft.append(INDICATOR_FETCHES, pd.DataFrame(fetched, columns=list(INDICATOR_FETCHES.key)))


def already_fetched(path: Path, edition: str) -> set[tuple[str, str]]:
    """Return the (indicator, currency) pairs that have been fetched in this edition."""
    with read_only(path) as db:
        return set(db.run("monthly.fetched", edition=edition).fetchall())


def has_failed_before(path: Path) -> bool:
    """Whether the last update from the World Bank was only partly done."""
    with read_only(path) as db:
        return bool(db.value("monthly.has_failed", sources=WORLD_BANK_RUN))


def vulnerability_until(db: Database, as_of: date | None) -> pd.DataFrame:
    """Return the rows of `vulnerability` for the months before that of `as_of`, by currency and month."""
    return _dated(db.frame("monthly.history", as_of=as_of or date.max))


def end_of_months(db: Database, as_of: date) -> date:
    """Return the day after the last assessed month that had ended by `as_of`, or `date.min`."""
    day: date | None = db.value("monthly.end", as_of=as_of)
    return day or date.min


def high_months(db: Database) -> dict[str, list[HighMonth]]:
    """Return each currency's months in the high band of vulnerability, oldest first."""
    by_currency: dict[str, list[HighMonth]] = {}
    for currency, *row in db.run("monthly.high_months").fetchall():
        by_currency.setdefault(currency, []).append(HighMonth(*row))
    return by_currency


def paths_chances(db: Database, as_of: date | None, scope: Scope) -> dict[tuple[str, date], float]:
    """Return the paths' latest chance of losing a fifth, by currency and last whole month."""
    rows = db.run("monthly.paths_chances", as_of=as_of or date.max, **scope.parameters).fetchall()
    return {(currency, month): chance for currency, month, chance in rows}
