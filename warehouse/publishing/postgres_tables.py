"""The tables, views, indexes and comments of a schema in PostgreSQL. Nothing else there is touched."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import psycopg
from psycopg.sql import Identifier, Literal

from fxtail.errors import PublishError, listed
from schemas.columns import COLUMNS
from schemas.tables import ALERT_EVENTS, PUBLISHED, SERIES, Relation
from warehouse.publishing.changes import quoted, unit_of
from warehouse.statements import scripts_in, statement

Server = psycopg.Connection[tuple[Any, ...]]

_TYPES = {"VARCHAR": "text", "DOUBLE": "double precision"}
_DAYS = ("as_of", "quote_date", "month")
CODES = (*SERIES, "model", "side")
_CLOCK_VIEWS = {stem.split("_", 1)[1]: sql for stem, sql in scripts_in("postgres").items()}
"""The SQL of the views that go by the clock. Each has its rows in a table of another name."""


@dataclass(frozen=True)
class Copied:
    """What the schema's ledger says of a view's copy."""

    definition: str
    comments: str
    row_count: int


def table_of(view: Relation) -> str:
    """Return the name of the table that holds a view's rows."""
    return f"fxtail_{view.name}" if view.name in _CLOCK_VIEWS else view.name


def _column(name: str) -> str:
    sql_type = COLUMNS[name].sql_type
    return f'"{name}" {_TYPES.get(sql_type, sql_type.lower())}'


def _mark_of(view: Relation) -> str:
    """Return the name of the index by which a table is known to be fxtail's."""
    return f"fxtail_{view.name}_key"


def create_table(server: Server, view: Relation) -> None:
    """Create it without its indexes, which are quicker to build over the rows than to fill."""
    # Codes sort as bytes, as in DuckDB, which is several times quicker than by a language's rules.
    columns = [_column(name) + (' COLLATE "C"' if name in CODES else "") for name in view.columns]
    server.execute(f'CREATE TABLE "{table_of(view)}" ({", ".join(columns)})')


def create_indexes(server: Server, view: Relation) -> None:
    """The key leads with the day, so a new day lies at the index's end, and the latest is at hand."""
    table, day = table_of(view), tuple(name for name in _DAYS if name in view.key)[:1]
    if not view.key or view == ALERT_EVENTS:  # two messages of a run may tell one event
        unit = quoted(unit_of(view))
        server.execute(f'CREATE INDEX "{_mark_of(view)}" ON "{table}" ({unit})')
        return
    # Most rows share their source and base, so comparing those last makes the sort quicker.
    rest = sorted(view.key, key=lambda name: name in ("source", "base", "horizon_days"))
    key = quoted(tuple(dict.fromkeys((*day, *rest))))
    server.execute(f'ALTER TABLE "{table}" ADD CONSTRAINT "{_mark_of(view)}" PRIMARY KEY ({key})')
    if day and view.key[:3] == SERIES:
        server.execute(f'CREATE INDEX "fxtail_{view.name}_currency" ON "{table}" (currency)')


def stored_columns(server: Server, schema: str) -> dict[str, list[str]]:
    """Return the columns of each of fxtail's tables and views that exists, by name.

    Raises PublishError if something that fxtail did not create has one of their names, or if one
    of its tables has been renamed.
    """
    found = {
        name: rest for name, *rest in server.execute(statement("postgres.relations"), [schema])
    }
    marked = {index: name for name, (_, _, indexes) in found.items() for index in indexes}
    ours, foreign = {}, []
    for view in PUBLISHED:
        table, our_table = table_of(view), marked.get(_mark_of(view))
        if our_table not in (None, table):
            raise PublishError(
                f"Its table {table} has been renamed {our_table}. Rename it back, or drop it."
            )
        for name in sorted({view.name, table} & set(found)):
            kind, columns, _ = found[name]
            if our_table and (name == table or kind == "v"):
                ours[name] = columns
            else:
                foreign.append(name)
    if foreign:
        raise PublishError(
            f"The schema {schema} has {listed(foreign)}, which fxtail did not create, and will not "
            "touch. Rename that, or set publish.schema to another."
        )
    return ours


def widening(view: Relation, stored: Mapping[str, list[str]]) -> Iterator[str]:
    """Yield the statements that give an existing table the columns that an upgrade has added."""
    table = table_of(view)
    for name in view.columns:
        if table in stored and name not in stored[table]:
            yield f'ALTER TABLE "{table}" ADD COLUMN {_column(name)}'


def clock_view(view: Relation, schema: str) -> str | None:
    """Return the statement that defines the view over its table, if it goes by the clock."""
    if view.name not in _CLOCK_VIEWS:
        return None
    cells = (
        "stored.is_stale OR now() AT TIME ZONE 'UTC' > overdue_at AS is_stale"
        if name == "is_stale"
        else f'stored."{name}"'
        for name in view.columns
    )
    query = _CLOCK_VIEWS[view.name].format(columns=", ".join(cells))
    return f"CREATE OR REPLACE VIEW {Identifier(schema, view.name).as_string()} AS {query}"


def comments(view: Relation) -> str:
    """Return the statements that put the data dictionary's words on the view and its columns."""
    is_table = table_of(view) == view.name
    texts = {f'{"TABLE" if is_table else "VIEW"} "{view.name}"': view.meaning}
    texts |= {f'COLUMN "{view.name}"."{name}"': COLUMNS[name].description for name in view.columns}
    if not is_table:
        texts[f'TABLE "{table_of(view)}"'] = f"The rows behind the view {view.name}. Query that."
    return ";".join(f"COMMENT ON {on} IS {Literal(text).as_string()}" for on, text in texts.items())
