"""Show the views as they stood after an earlier run, from the rows that later runs have retired."""

from dataclasses import dataclass
from datetime import UTC, datetime

from fxtail.errors import InputError
from schemas import tables
from schemas.columns import COLUMNS
from schemas.tables import Relation
from warehouse.migrating import overlay, tables_as_migrated, view_definitions
from warehouse.pruning import first_whole_run
from warehouse.quotes import series_index
from warehouse.statements import Database, statement, utc_now

_WITHOUT_A_PAST = (
    *(tables.COVERAGE, tables.HEARD, tables.INDICATOR_FETCHES, tables.INPUT_PROFILES),
    *(tables.BACKTEST_SUMS, tables.PUBLISHERS, tables.REFETCHES, tables.ROUTINES),
)
"""Runs rewrite or delete these rows."""


@dataclass(frozen=True)
class PastRun:
    """A state of the warehouse. Times are in UTC."""

    run_id: int
    finished_at: datetime
    clock: datetime
    """The time by which results are stale."""
    deliveries_until: datetime
    """Alerts are delivered after their run has published, so this may be later than `clock`."""


def _whole_runs(db: Database) -> tuple[dict[int, datetime], int]:
    """Return when each run published, and the first whose rows have all escaped pruning."""
    return dict(db.run("past.runs").fetchall()), first_whole_run(db)


def _refuse_if_pruned(run_id: int, published: dict[int, datetime], first_whole: int) -> None:
    if run_id < first_whole:
        raise InputError(
            f"`fxtail prune` has dropped rows that run {run_id} may have shown. The earliest that is "
            f"whole is run {first_whole}, of {published[first_whole]:%Y-%m-%d %H:%M:%S} UTC. For an "
            "earlier one, give --warehouse a backup."
        )


def after_run(db: Database, run_id: int) -> PastRun:
    """Return the state that a run left. Raise InputError if there is no such run, or it is pruned."""
    published, first_whole = _whole_runs(db)
    if run_id not in published:
        raise InputError(
            f"There is no run {run_id}. Give one from {first_whole} to {max(published)}: "
            '`fxtail sql "FROM runs"` lists them.'
        )
    _refuse_if_pruned(run_id, published, first_whole)
    finished_at = published[run_id]
    return PastRun(run_id, finished_at, finished_at, published.get(run_id + 1, utc_now()))


def _in_utc(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text.strip().removesuffix("UTC").strip())
        time = time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
    except (ValueError, OverflowError):
        raise InputError(
            f"{text!r} is no time. Give one such as '2026-03-31 18:00', which is in UTC, or "
            "2026-03-31T18:00+02:00."
        ) from None
    return time


def known_at(db: Database, text: str) -> PastRun:
    """Return the state at an ISO 8601 time, which is in UTC unless it names an offset."""
    (published, first_whole), time = _whole_runs(db), _in_utc(text)
    earlier = [run_id for run_id, finished_at in published.items() if finished_at <= time]
    if not earlier:
        raise InputError(
            f"Nothing was known at {time:%Y-%m-%d %H:%M:%S} UTC: the first run published at "
            f"{min(published.values()):%Y-%m-%d %H:%M:%S} UTC. Give a later time. For the results of "
            "an earlier day, filter on as_of."
        )
    _refuse_if_pruned(run_id := max(earlier), published, first_whole)
    return PastRun(run_id, published[run_id], min(time, utc_now()), time)


def _timestamp(time: datetime) -> str:
    return f"TIMESTAMP '{time.isoformat(' ')}'"


def _as_it_stood(table: Relation, today: dict[Relation, str], past: PastRun) -> str:
    """Return a query for the table's past rows, given a query for each table's rows of today."""
    parts = {"rows": today[table], "run_id": str(past.run_id)}
    until = _timestamp(past.deliveries_until)
    if table.is_versioned:
        return statement("past.versioned", **parts)
    if table == tables.ALERTS:
        return statement("past.alerts", attempts=today[tables.ALERT_ATTEMPTS], until=until, **parts)
    if table == tables.ALERT_ATTEMPTS:
        return f"FROM ({today[table]}) WHERE attempted_at <= {until}"
    if table == tables.MIGRATIONS:
        return f"FROM ({today[table]}) WHERE applied_at <= {_timestamp(past.finished_at)}"
    return statement("past.appended", **parts) if "run_id" in table.columns else today[table]


def show_as_it_stood(db: Database, past: PastRun) -> None:
    """On this connection, let every table and view show that past state, in today's format."""
    today = tables_as_migrated(db)
    overlay(db, {table: _as_it_stood(table, today, past) for table in today})
    db.connection.execute(view_definitions(_timestamp(past.clock)))
    db.connection.register("past_series", series_index(db))
    typed = (f"CAST({c} AS {COLUMNS[c].sql_type}) AS {c}" for c in tables.SERIES_INDEX.columns)
    overlay(db, {tables.SERIES_INDEX: f"SELECT {', '.join(typed)} FROM past_series"})
    refusals = {
        table: statement("past.without_a_past", rows=today[table], name=table.name)
        for table in _WITHOUT_A_PAST
    }
    overlay(db, refusals)
