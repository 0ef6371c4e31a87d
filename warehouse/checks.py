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
    """An input's last profile. `as_of` is the day of the quotes, and `checked_on` that of the run."""

    as_of: date
    checked_on: date
    json: str


def stored_profile(db: Database, kind: str, name: str) -> StoredProfile | None:
    rows = db.run("checks.profile", kind=kind, name=name).fetchall()
    return StoredProfile(*rows[0]) if rows else None


def store_profile(draft: Draft, checked: CheckedInput, checked_on: date, json: str) -> None:
    """Replace an input's stored profile with `json`."""
    draft.db.run("checks.forget_profile", kind=checked.kind, name=checked.name)
    row = (checked.kind, checked.name, checked.as_of, checked_on, json)
    draft.append(INPUT_PROFILES, pd.DataFrame([row], columns=list(INPUT_PROFILES.columns[:-1])))


def latest_checks(db: Database, kind: str, name: str) -> tuple[date | None, list[Check]]:
    """Return an input's last stored day and that day's checks, or (None, []) if it has none."""
    rows = db.run("checks.latest", kind=kind, name=name).fetchall()
    return rows[0][0] if rows else None, [Check(*row[1:]) for row in rows]


def _store(draft: Draft, table: Relation, rows: list[dict[str, object]], **scope: object) -> None:
    frame = frame_of(table, [from_records(rows)], **scope)
    assert frame is not None
    check_rows(table, frame)
    store_differing(draft, table, frame, **scope)


def store_checks(draft: Draft, checked: CheckedInput) -> None:
    """Store an input's checks for its day, and retire any that they replace."""
    rows = [asdict(check) | {"is_ok": check.is_ok} for check in checked.checks]
    day = {"input_kind": checked.kind, "input_name": checked.name, "as_of": checked.as_of}
    _store(draft, INPUT_CHECKS, rows, **day)


def recent_changes(db: Database, portfolio: str) -> list[StoredChange]:
    """Return the changes in a portfolio's last stored fortnight, run by run, the largest first."""
    rows = db.run("checks.changes", name=portfolio, checks=list(CHANGES)).fetchall()
    return [StoredChange(*row) for row in rows]


def last_stored_amounts(db: Database, portfolio: str, as_of: date) -> dict[str, float]:
    """Return the net amount in each currency, from the portfolio's last assessment by `as_of`."""
    return dict(db.run("checks.last_positions", name=portfolio, as_of=as_of).fetchall())


def last_stored_quotes(
    db: Database, source: str, files: list[str] | None, as_of: date
) -> dict[str, date]:
    """Return each currency's last quoted day by `as_of`, in those files or, with None, in any."""
    rows = db.run("checks.last_quotes", source=source, files=files, as_of=as_of).fetchall()
    return {current_code(code): day for code, day in sorted(rows, key=lambda row: row[1])}


def last_years_days(db: Database, source: str, end: date) -> dict[str, set[date]]:
    """Return the days on which the source quoted each currency, in the 400 days to `end`."""
    days_by_code: dict[str, set[date]] = {}
    for code, days in db.run("checks.last_year", source=source, end=end).fetchall():
        days_by_code.setdefault(current_code(code), set()).update(days)
    return days_by_code


def days_with_a_move(db: Database, source: str, end: date) -> dict[date, bool]:
    """Return whether any of the source's rates moved, for each of its days in the 400 to `end`."""
    return dict(db.run("checks.days_with_a_move", source=source, end=end).fetchall())


def stored_limit_days(
    db: Database, portfolio: str, measure: str, as_of: date = date.max
) -> tuple[str, list[LimitDay]]:
    """Return a limit's latest home currency, and its stored days in that currency, oldest first."""
    rows = db.run("checks.limit_days", portfolio=portfolio, measure=measure, as_of=as_of).fetchall()
    home = rows[-1][0] if rows else ""
    return home, [LimitDay(*row[1:]) for row in rows if row[0] == home]


def store_limit_day(draft: Draft, portfolio: str, home: str, measure: str, day: LimitDay) -> None:
    scope = {"portfolio": portfolio, "home": home, "measure": measure, "as_of": day.as_of}
    _store(draft, LIMITS, [day._asdict()], **scope)
