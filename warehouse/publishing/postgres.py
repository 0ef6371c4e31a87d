"""Bring a schema in PostgreSQL up to the warehouse's last run, in one transaction.

Rows are only inserted and deleted, so no reader waits, and each sees one whole run or the next.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import astuple
from pathlib import Path
from typing import NamedTuple

from psycopg import Rollback
from psycopg.sql import Identifier

from fxtail import __version__
from schemas.tables import PUBLISHED, Relation
from warehouse.pruning import first_whole_run
from warehouse.publishing import changes, postgres_tables
from warehouse.publishing.changes import quoted
from warehouse.publishing.origin import Afresh, Origin, Publication, origin_of, refuse_a_rival
from warehouse.publishing.postgres_copying import as_sent, copy_rows
from warehouse.publishing.postgres_server import connected
from warehouse.publishing.postgres_tables import Copied, Server, table_of
from warehouse.statements import Database, statement, utc_now

_UPGRADE_WAIT = "2s"
"""For a table's readers to finish, before a column is added. New readers wait behind that."""


class Sent(NamedTuple):
    """How many rows were inserted and deleted."""

    added: int = 0
    removed: int = 0

    @property
    def growth(self) -> int:
        return self.added - self.removed


class _Since(NamedTuple):
    """The run that the schema shows."""

    run_id: int
    is_pruned: bool
    """Whether rows may have been retired and dropped since, which would leave too many in the copy."""


def _create(server: Server, db: Database, view: Relation) -> Sent:
    postgres_tables.create_table(server, view)
    added = copy_rows(server, db, view.name, table_of(view), view.columns, is_new=True)
    postgres_tables.create_indexes(server, view)
    return Sent(added)


def _reload(server: Server, db: Database, view: Relation) -> Sent:
    """TRUNCATE would be quicker, but it blocks readers, and shows those in a transaction no rows."""
    removed = server.execute(f'DELETE FROM "{table_of(view)}"').rowcount
    return Sent(copy_rows(server, db, view.name, table_of(view), view.columns), removed)


def _send_changes(server: Server, db: Database, view: Relation, since_run: int) -> Sent:
    table, unit = table_of(view), changes.unit_of(view)
    if changes.tables_beneath(view):
        touched = changes.find_touched(db, view, since_run)
    else:
        copied = server.execute(f'SELECT {quoted(view.columns)} FROM "{table}"').fetchall()
        touched = changes.find_differing(db, view, as_sent(view.name, view.columns), copied)
    if not touched:
        return Sent()
    server.execute(statement("postgres.stage_units", unit=quoted(unit), table=table))
    copy_rows(server, db, "touched", "touched", unit)
    server.execute("ANALYZE pg_temp.touched")
    same = " AND ".join(f'old."{name}" = touched."{name}"' for name in unit)
    removed = server.execute(statement("postgres.delete_units", table=table, same=same)).rowcount
    server.execute("DROP TABLE pg_temp.touched")
    rows = f"{view.name} SEMI JOIN touched USING ({quoted(unit)})"
    return Sent(copy_rows(server, db, rows, table, view.columns), removed)


def _update(
    server: Server, db: Database, view: Relation, copied: Copied | None, since: _Since | None
) -> tuple[Sent, int]:
    """Bring an existing table up to date. Return what was sent, and how many rows it now has."""
    if since and copied and copied.definition == changes.definition_of(view):
        with server.transaction() as attempt:
            sent = _send_changes(server, db, view, since.run_id)
            count = copied.row_count + sent.growth
            if not since.is_pruned or count == changes.row_count(db, view):
                return sent, count
            raise Rollback(attempt)
    sent = _reload(server, db, view)
    return sent, sent.added


def _ledger(server: Server) -> tuple[Origin | None, dict[str, Copied]]:
    if not server.execute(statement("postgres.has_ledger")).fetchall()[0][0]:
        return None, {}
    origin = server.execute(statement("postgres.origin")).fetchone()
    copies = {name: Copied(*rest) for name, *rest in server.execute(statement("postgres.copies"))}
    return Origin(*origin) if origin else None, copies


def _upgrade_shapes(
    server: Server, schema: str, stored: Mapping[str, list[str]], copies: dict[str, Copied]
) -> None:
    """Add the columns that the tables lack, and strike those tables from `copies`, to be reloaded.

    That locks readers out, so each table gets a brief transaction of its own.
    """
    for view in PUBLISHED:
        statements, copied = list(postgres_tables.widening(view, stored)), copies.get(view.name)
        if view.name in stored and copied and copied.definition != changes.definition_of(view):
            statements += filter(None, [postgres_tables.clock_view(view, schema)])
        if statements:
            with server.transaction():
                server.execute(
                    ";".join([f"SET LOCAL lock_timeout = '{_UPGRADE_WAIT}'", *statements])
                )
                if copies.pop(view.name, None):
                    server.execute("DELETE FROM fxtail_copies WHERE name = %s", [view.name])


def _publish(
    server: Server, db: Database, ours: Origin, schema: str, afresh: Afresh
) -> Publication:
    last, copies = _ledger(server)
    if last and afresh != "taking over":
        refuse_a_rival(db, ours, last, f"The schema {schema}")
    stored = postgres_tables.stored_columns(server, schema)
    since = None
    if last and last.is_in(db) and not afresh:
        since = _Since(last.run_id, is_pruned=last.run_id < first_whole_run(db))
    _upgrade_shapes(server, schema, stored, copies)

    sent, counts = {}, {}
    with server.transaction():
        if not server.execute(statement("postgres.has_schema"), [schema]).fetchone():
            server.execute(f"CREATE SCHEMA {Identifier(schema).as_string()}")
        if not last:
            server.execute(statement("postgres.create_ledger"))
        for view in PUBLISHED:
            if table_of(view) in stored:
                sent[view], counts[view] = _update(server, db, view, copies.get(view.name), since)
            else:
                sent[view] = _create(server, db, view)
                counts[view] = sent[view].added
        for view in PUBLISHED:
            if view.name not in stored and (definition := postgres_tables.clock_view(view, schema)):
                server.execute(definition)
            comments = postgres_tables.comments(view)
            digest = hashlib.sha256(comments.encode()).hexdigest()[:16]
            if (
                view.name not in stored
                or view.name not in copies
                or copies[view.name].comments != digest
            ):
                server.execute(comments)
            copy = Copied(changes.definition_of(view), digest, counts[view])
            if copy != copies.get(view.name):
                server.execute(statement("postgres.record_copy"), [view.name, *astuple(copy)])
        server.execute("DELETE FROM fxtail_publication")
        server.execute(
            statement("postgres.record_origin"), [*astuple(ours), utc_now(), __version__]
        )
    total = Sent(
        sum(part.added for part in sent.values()), sum(part.removed for part in sent.values())
    )
    words = f"{total.added:,} rows added, and {total.removed:,} removed"
    return Publication(ours.run_id, words, was_replaced=bool(last and not since and not afresh))


def publish_to_postgres(
    warehouse: Path, url: str, schema: str, wait_seconds: float, afresh: Afresh = None
) -> Publication:
    """Send what the runs since the last publication have changed. Raise PublishError if that fails."""
    with connected(url) as server:
        wait = f"{max(round(1000 * wait_seconds), 1)}ms"
        server.execute(statement("postgres.session"), {"schema": schema, "wait": wait})
        # The warehouse is opened under the lock, so that an older run cannot follow a newer.
        server.execute(statement("postgres.lock"), [schema])
        with changes.streaming(warehouse) as db:
            return _publish(server, db, origin_of(db, warehouse), schema, afresh)
