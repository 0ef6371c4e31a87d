"""Count and drop the rows that later runs have retired."""

from datetime import datetime

from schemas.tables import RELATIONS
from warehouse.drafts import Draft
from warehouse.statements import Database

_TABLES = [{"table": relation.name} for relation in RELATIONS if relation.is_versioned]


def _counts(db: Database, before: datetime) -> list[tuple[int, int, int | None]]:
    """For each table: the rows retired by `before`, those since, and the last run to retire by then."""
    return [db.run("runs.retired", table, before=before).fetchall()[0] for table in _TABLES]


def retired_rows(db: Database, before: datetime) -> tuple[int, int]:
    """Return how many rows were retired by `before` (in UTC), and how many since."""
    counts = _counts(db, before)
    return sum(old for old, _, _ in counts), sum(newer for _, newer, _ in counts)


def drop_retired(draft: Draft, before: datetime) -> int:
    """Delete the rows retired by `before` and return their number. Publishing then shrinks the file."""
    draft.is_compacted = True
    first_whole = max(last_run or 1 for _, _, last_run in _counts(draft.db, before))
    draft.db.run("runs.record_pruning", run_id=draft.run_id, first_whole_run_id=first_whole)
    dropped = (draft.db.run("runs.drop_retired", table, before=before) for table in _TABLES)
    return sum(result.fetchall()[0][0] for result in dropped)


def first_whole_run(db: Database) -> int:
    """Return the earliest run whose rows have all escaped pruning, as have those of every later one."""
    return int(db.value("past.first_whole_run") or 1)
