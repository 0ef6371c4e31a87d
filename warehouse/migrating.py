"""Bring a warehouse to today's format: numbered migrations, then views, then comments."""

import hashlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

import duckdb

from fxtail.errors import WarehouseError
from schemas.columns import COLUMNS
from schemas.tables import MIGRATIONS, RELATIONS, TOLD, Relation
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


def view_definitions(clock: str = "now()") -> str:
    """Return the SQL that creates every view. DuckDB 1.x clients must be able to run them.

    When any view changes, a run creates them all anew. `clock` is the time by which results are
    stale, as SQL.
    """
    standing = [f"CREATE OR REPLACE MACRO clock_ms() AS epoch_ms({clock});"]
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
    views = "\n".join([view_definitions(), ";".join(_comments())])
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


def _as_migrated(table: Relation, stored: Mapping[str, Collection[str]]) -> str:
    """Return a query for a table in today's format, given the columns of each stored table."""
    name = table.former_name if table.former_name in stored else table.name
    present = stored.get(name or "", ())
    cells = (
        f'"{column}"'
        if column in present
        else f'CAST({"1" if column == "run_id" else "NULL"} AS {COLUMNS[column].sql_type}) "{column}"'
        for column in table.columns
    )
    return f"SELECT {', '.join(cells)} {f'FROM warehouse.main.{name}' if present else 'LIMIT 0'}"


def tables_as_migrated(db: Database) -> dict[Relation, str]:
    """Return a query for each of today's tables, with NULL or no rows for what the file lacks."""
    stored = dict(db.run("format.columns").fetchall())
    return {table: _as_migrated(table, stored) for table in RELATIONS if not table.is_view}


def overlay(db: Database, queries: Mapping[Relation, str]) -> None:
    """On this connection, let each relation's name stand for its query. The file is not touched."""
    db.run("format.use_overlay")
    for relation, query in queries.items():
        db.run("format.overlay", {"name": relation.name, "query": query})


def show_as_migrated(db: Database, version: int) -> None:
    """Let a reader see an older format as today's."""
    if version < max(_migrations()):
        overlay(db, tables_as_migrated(db))
        db.connection.execute(view_definitions())
        if version == 1:  # what `heard` has now is derived from it by the migration
            overlay(db, {TOLD: "FROM warehouse.main.told"})
