"""Store the checks of input and the state of limits, and read what the next ones rest on."""

from dataclasses import asdict
from datetime import date
from typing import NamedTuple

import pandas as pd

from fxtail.alerts.inputs import StoredChange
from fxtail.checks.results import CHANGES, Check, CheckedInput
from fxtail.portfolio.limits import LimitDay
from fxtail.quotes.currencies import current_code
from schemas.frames import frame_of, from_records
from schemas.outgoing import check_rows
from schemas.tables import INPUT_CHECKS, INPUT_PROFILES, LIMITS, Relation
from warehouse.drafts import Draft
from warehouse.results import store_differing
from warehouse.statements import Database


class StoredProfile(NamedTuple):
    as_of: date
    checked_on: date
    json: str


def stored_profile(db: Database, kind: str, name: str) -> StoredProfile | None:
    rows = db.run("checks.profile", kind=kind, name=name).fetchall()
    return StoredProfile(*rows[0]) if rows else None


def store_profile(draft: Draft, checked: CheckedInput, checked_on: date, json: str) -> None:
    draft.db.run("checks.forget_profile", kind=checked.kind, name=checked.name)
    row = (checked.kind, checked.name, checked.as_of, checked_on, json)
    draft.append(INPUT_PROFILES, pd.DataFrame([row], columns=list(INPUT_PROFILES.columns[:-1])))


def latest_checks(db: Database, kind: str, name: str) -> tuple[date | None, list[Check]]:
    """An input's last stored day, and that day's checks."""
    rows = db.run("checks.latest", kind=kind, name=name).fetchall()
    return rows[0][0] if rows else None, [Check(*row[1:]) for row in rows]


def _store(draft: Draft, table: Relation, rows: list[dict[str, object]], **scope: object) -> None:
    frame = frame_of(table, [from_records(rows)], **scope)
    assert frame is not None
    check_rows(table, frame)
    store_differing(draft, table, frame, **scope)


def store_checks(draft: Draft, checked: CheckedInput) -> None:
    rows = [asdict(check) | {"is_ok": check.is_ok} for check in checked.checks]
    day = {"input_kind": checked.kind, "input_name": checked.name, "as_of": checked.as_of}
    _store(draft, INPUT_CHECKS, rows, **day)


def recent_changes(db: Database, portfolio: str) -> list[StoredChange]:
    """Of the last fortnight, each run's largest first."""
    rows = db.run("checks.changes", name=portfolio, checks=list(CHANGES)).fetchall()
    return [StoredChange(*row) for row in rows]


def last_stored_amounts(db: Database, portfolio: str, as_of: date) -> dict[str, float]:
    """Net, by currency."""
    return dict(db.run("checks.last_positions", name=portfolio, as_of=as_of).fetchall())


def last_stored_quotes(
    db: Database, source: str, files: list[str] | None, as_of: date
) -> dict[str, date]:
    """By currency, the last day that came from those files; or from anywhere, if there are none."""
    rows = db.run("checks.last_quotes", source=source, files=files, as_of=as_of).fetchall()
    return {current_code(code): day for code, day in sorted(rows, key=lambda row: row[1])}


def last_years_days(db: Database, source: str, end: date) -> dict[str, set[date]]:
    found: dict[str, set[date]] = {}
    for code, days in db.run("checks.last_year", source=source, end=end).fetchall():
        found.setdefault(current_code(code), set()).update(days)
    return found


def days_with_a_move(db: Database, source: str, end: date) -> dict[date, bool]:
    """For each of the source's days in the year to `end`, in order, whether any of its rates moved."""
    return dict(db.run("checks.days_with_a_move", source=source, end=end).fetchall())


def stored_limit_days(
    db: Database, portfolio: str, measure: str, as_of: date = date.max
) -> tuple[str, list[LimitDay]]:
    """The latest home currency, and the days that were counted in it."""
    rows = db.run("checks.limit_days", portfolio=portfolio, measure=measure, as_of=as_of).fetchall()
    home = rows[-1][0] if rows else ""
    return home, [LimitDay(*row[1:]) for row in rows if row[0] == home]


def store_limit_day(draft: Draft, portfolio: str, home: str, measure: str, day: LimitDay) -> None:
    scope = {"portfolio": portfolio, "home": home, "measure": measure, "as_of": day.as_of}
    _store(draft, LIMITS, [day._asdict()], **scope)
