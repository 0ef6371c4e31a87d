"""Indicators and vulnerability. Both are small, so a run makes them whole and stores what differs."""

from datetime import date
from pathlib import Path

import pandas as pd

from fxtail.alerts.rows import HighMonth
from schemas.tables import INDICATOR_FETCHES
from warehouse.drafts import Draft
from warehouse.opening import read_only
from warehouse.statements import Database

WORLD_BANK_RUN = "indicators worldbank"
"""The sources, in `runs`, of an update from there."""


def _dated(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.astype({"month": "datetime64[s]", "currency": "str"})


def stored_indicators(db: Database) -> pd.DataFrame:
    return _dated(db.frame("monthly.indicators"))


def monthly_averages(db: Database) -> pd.DataFrame:
    return _dated(db.frame("monthly.averages"))


def store_quarantined(draft: Draft, rows: pd.DataFrame) -> None:
    if len(rows):
        with draft.db.seeing("incoming", rows):
            draft.db.run("quotes.quarantine", source="indicators", run_id=draft.run_id)


def record_fetched(draft: Draft, fetched: list[tuple[str, str, str]]) -> None:
    if fetched:
        draft.append(INDICATOR_FETCHES, pd.DataFrame(fetched, columns=list(INDICATOR_FETCHES.key)))


def already_fetched(path: Path, edition: str) -> set[tuple[str, str]]:
    with read_only(path) as db:
        return set(db.run("monthly.fetched", edition=edition).fetchall())


def has_failed_before(path: Path) -> bool:
    with read_only(path) as db:
        return bool(db.value("monthly.has_failed", sources=WORLD_BANK_RUN))


def vulnerability_until(db: Database, as_of: date | None) -> pd.DataFrame:
    return _dated(db.frame("monthly.history", as_of=as_of or date.max))


def end_of_months(db: Database, as_of: date) -> date:
    """The day after the latest month that has a vulnerability by then."""
    day: date | None = db.value("monthly.end", as_of=as_of)
    return day or date.min


def high_months(db: Database) -> dict[str, list[HighMonth]]:
    found: dict[str, list[HighMonth]] = {}
    for currency, *row in db.run("monthly.high_months").fetchall():
        found.setdefault(currency, []).append(HighMonth(*row))
    return found
