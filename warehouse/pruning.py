"""Count and drop the rows that later runs have retired."""

from datetime import datetime

from schemas.tables import RELATIONS
from warehouse.drafts import Draft
from warehouse.statements import Database

_TABLES = [{"table": relation.name} for relation in RELATIONS if relation.is_versioned]


def retired_rows(db: Database, before: datetime) -> tuple[int, int]:
    """Return how many rows were retired by `before` (in UTC), and how many since."""
    counts = [db.run("runs.retired", table, before=before).fetchall()[0] for table in _TABLES]
    return sum(old for old, _ in counts), sum(newer for _, newer in counts)


def drop_retired(draft: Draft, before: datetime) -> int:
    """Delete the rows retired by `before` and return their number. Publishing then shrinks the file."""
    draft.is_compacted = True
    dropped = (draft.db.run("runs.drop_retired", table, before=before) for table in _TABLES)
    return sum(result.fetchall()[0][0] for result in dropped)
