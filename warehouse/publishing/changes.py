"""What has changed in a view since a run, found from the run ids on its tables' rows."""

import functools
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pyarrow

from fxtail.errors import PublishError
from schemas.columns import COLUMNS
from schemas.tables import ALERT_EVENTS, RUNS, Relation
from warehouse.opening import read_only
from warehouse.statements import Database, scripts_in, sql_text, statement

_ONLY_APPENDED_TO = (RUNS, ALERT_EVENTS)


@contextmanager
def streaming(warehouse: Path) -> Iterator[Database]:
    """Yield the warehouse read-only, with little memory. A large join spills to a temporary folder."""
    with TemporaryDirectory(prefix="fxtail-") as spill, read_only(warehouse) as db:
        db.run("publishing.limit", {"spill": sql_text(spill)})
        try:
            yield db
        except duckdb.Error as error:
            cause = str(error).splitlines()[0].rstrip(".")
            raise PublishError(
                f"{cause}. Check that there is room on disk and in memory."
            ) from None


def quoted(columns: tuple[str, ...]) -> str:
    return ", ".join(f'"{name}"' for name in columns)


@functools.cache
def definition_of(view: Relation) -> str:
    """Return a digest that changes if an upgrade changes the view's columns or SQL."""
    scripts = [sql for stem, sql in scripts_in("views").items() if stem.endswith(f"_{view.name}")]
    parts = [(name, COLUMNS[name].sql_type) for name in view.columns], view.latest_by, scripts
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def tables_beneath(view: Relation) -> tuple[Relation, ...]:
    """Return the tables whose run ids show every change of the view.

    There are none for a view that sums up, such as latest_risk, or a table that runs rewrite. Those
    are small, and are compared row by row.
    """
    if view in _ONLY_APPENDED_TO:
        return (view,)
    return (view.shows,) if view.shows else view.rests_on


def unit_of(view: Relation) -> tuple[str, ...]:
    """Return the columns whose values name a group of rows that is replaced as a whole."""
    shared = (c for c in view.key if all(c in table.key for table in tables_beneath(view)))
    return view.latest_by or tuple(shared) or ("run_id",)


def row_count(db: Database, view: Relation) -> int:
    return int(db.run("publishing.count", {"view": view.name}).fetchall()[0][0])


def find_touched(db: Database, view: Relation, run_id: int) -> int:
    """Fill the temporary table `touched` with the units that runs after `run_id` have changed.

    Returns their number.
    """
    parts = (
        statement(
            "publishing.touched_versions" if table.is_versioned else "publishing.touched_rows",
            unit=quoted(unit_of(view)),
            table=table.name,
        )
        for table in tables_beneath(view)
    )
    touched = db.run("publishing.touch", {"units": " UNION ".join(parts)}, run_id=run_id)
    return int(touched.fetchall()[0][0])


def find_differing(
    db: Database, view: Relation, query: str, copied: list[tuple[object, ...]]
) -> int:
    """Fill `touched` with the units in which a query of the view differs from a copy's rows.

    Returns their number.
    """
    rows = db.connection.execute(query).fetchall()
    places = {name: view.columns.index(name) for name in unit_of(view)}
    units = {tuple(row[place] for place in places.values()) for row in set(rows) ^ set(copied)}
    if units:
        with db.seeing("differing", pyarrow.table([*zip(*units, strict=True)], names=list(places))):
            db.run("publishing.touch", {"units": "FROM differing"})
    return len(units)
