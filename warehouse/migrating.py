"""Bring a warehouse to today's format: numbered migrations, then views, then comments."""

import hashlib
from contextlib import suppress
from pathlib import Path

import duckdb

from fxtail.errors import WarehouseError
from schemas.columns import COLUMNS
from schemas.tables import MIGRATIONS, RELATIONS
from warehouse.statements import Database, scripts_in, sql_text, utc_now


def _migrations() -> dict[int, str]:
    return {int(name.split("_")[0]): sql for name, sql in scripts_in("migrations").items()}


def format_version(db: Database, path: Path) -> int:
    """Return the format's number, 0 if empty. Refuse another program's file, or a newer fxtail's."""
    tables = [name for (name,) in db.run("format.tables").fetchall()]
    if not tables:
        return 0
    if MIGRATIONS.name not in tables:
        raise WarehouseError(
            f"{path} is a DuckDB file, but not an fxtail warehouse. Give another --warehouse."
        )
    version, known = int(db.value("format.version")), max(_migrations())
    if version > known:
        raise WarehouseError(
            f"{path} has format {version}, from a newer fxtail; this one knows up to {known}. "
            "Upgrade fxtail."
        )
    return version


def _views() -> str:
    """Return the SQL that creates every view. DuckDB 1.x clients must be able to run them.

    When any view changes, a run creates them all anew.
    """
    standing = []
    for view in RELATIONS:
        if view.shows:
            groups = ", ".join(view.latest_by)
            latest = f" QUALIFY as_of = max(as_of) OVER (PARTITION BY {groups})" if groups else ""
            standing.append(
                f"CREATE OR REPLACE VIEW {view.name} AS SELECT * EXCLUDE (retired_run_id) "
                f"FROM {view.shows.name} WHERE retired_run_id IS NULL{latest};"
            )
    return "\n".join([*standing, *scripts_in("views").values()])


def _has_views(db: Database, digest: str) -> bool:
    """Whether every view exists, as this version defines it."""
    with suppress(duckdb.CatalogException):
        stored, names = db.run("format.views").fetchall()[0]
        declared = {relation.name for relation in RELATIONS if relation.is_view}
        return stored == digest and declared <= set(names)
    return False


def migrate(db: Database, path: Path) -> None:
    """Apply the migrations that are due, and renew the views and comments, in one transaction."""
    version = format_version(db, path)
    due = {number: script for number, script in _migrations().items() if number > version}
    views = "\n".join([_views(), ";".join(_comments())])
    digest = hashlib.sha256(views.encode()).hexdigest()
    if not due and _has_views(db, digest):
        return
    with db.transaction():
        for number, script in due.items():
            db.connection.execute(script)
            db.run("format.record", version=number, now=utc_now())
        db.connection.execute(views)
        db.run("format.mark_views", {"digest": sql_text(digest)})


def _comments() -> list[str]:
    comments = []
    for relation in RELATIONS:
        kind = "VIEW" if relation.is_view else "TABLE"
        comments.append(f"COMMENT ON {kind} {relation.name} IS {sql_text(relation.meaning)}")
        comments += [
            f'COMMENT ON COLUMN {relation.name}."{name}" IS {sql_text(COLUMNS[name].meaning)}'
            for name in relation.columns
        ]
    return comments


def show_as_migrated(db: Database, version: int) -> None:
    """Let a reader see an older format as today's, with NULL or no rows for what it lacks."""
    if version == max(_migrations()):
        return
    stored = dict(db.run("format.columns").fetchall())
    db.run("format.use_overlay")
    for table in (relation for relation in RELATIONS if not relation.is_view):
        present = stored.get(table.name, ())
        cells = (
            f'"{name}"'
            if name in present
            else f'CAST(NULL AS {COLUMNS[name].sql_type}) AS "{name}"'
            for name in table.columns
        )
        rows = f"FROM warehouse.main.{table.name}" if present else "LIMIT 0"
        db.run("format.overlay", {"name": table.name, "columns": ", ".join(cells), "rows": rows})
    db.connection.execute(_views())
    for name in (view.name for view in RELATIONS if view.is_view and view.name in stored):
        db.run(
            "format.overlay", {"name": name, "columns": "*", "rows": f"FROM warehouse.main.{name}"}
        )
