"""Count and drop the rows that later runs have retired or superseded."""

from collections.abc import Iterator
from datetime import datetime

from schemas.tables import RELATIONS
from warehouse.drafts import Draft
from warehouse.statements import Database, statement

_TABLES = [{"table": relation.name} for relation in RELATIONS if relation.is_versioned]


def _counts(db: Database, before: datetime) -> list[tuple[int, int, int | None]]:
    """For each table: the rows retired by `before`, those since, and the last run to retire by then."""
    return [db.run("runs.retired", table, before=before).fetchall()[0] for table in _TABLES]


def retired_rows(db: Database, before: datetime) -> tuple[int, int]:
    """Return how many rows were retired by `before` (in UTC), and how many since."""
    counts = _counts(db, before)
    return sum(old for old, _, _ in counts), sum(newer for _, newer, _ in counts)


def _superseding() -> Iterator[dict[str, str]]:
    """Yield the statements' identifiers for each table whose view shows the latest day alone."""
    for view in RELATIONS:
        if view.shows and view.latest_by:
            names = {"table": view.shows.name, "groups": ", ".join(view.latest_by)}
            yield names | {"latest": statement("runs.latest_days", **names)}


def superseded_rows(db: Database, before: datetime) -> tuple[int, int]:
    """Return how many backtests and diagnostics a later day's had replaced by `before`.

    The second result is the last run that replaced any of them, or 1.
    """
    counts = [db.run("runs.superseded", x, before=before).fetchall()[0] for x in _superseding()]
    return sum(count for count, _ in counts), max(run_id or 1 for _, run_id in counts)


def drop_retired(draft: Draft, before: datetime, also_superseded: bool = False) -> int:
    """Delete the rows retired by `before` and return their number. Publishing then shrinks the file."""
    db, draft.is_compacted = draft.db, True
    first_whole = max(last_run or 1 for _, _, last_run in _counts(db, before))
    deletions = [("runs.drop_retired", table) for table in _TABLES]
    if also_superseded:
        first_whole = max(first_whole, superseded_rows(db, before)[1])
        deletions += [("runs.drop_superseded", names) for names in _superseding()]
    db.run("runs.record_pruning", run_id=draft.run_id, first_whole_run_id=first_whole)
    return sum(db.run(*deletion, before=before).fetchall()[0][0] for deletion in deletions)


def first_whole_run(db: Database) -> int:
    """Return the earliest run whose rows have all escaped pruning, as have those of every later one."""
    return int(db.value("past.first_whole_run") or 1)
