"""Stream rows from DuckDB into a table of PostgreSQL, a batch at a time."""

import io
from collections.abc import Iterator
from importlib.util import find_spec

import pyarrow
import pyarrow.csv
from psycopg.copy import QueuedLibpqWriter

from schemas.columns import COLUMNS
from warehouse.publishing.changes import quoted
from warehouse.publishing.postgres_tables import CODES, Server
from warehouse.statements import Database

BATCH_ROWS = 10_000
_CHUNK_BYTES = 32_768  # the writer queues 1,024 of these


def _cell(name: str) -> str:
    column = COLUMNS[name]
    if column.sql_type == "VARCHAR" and not (column.values or name in CODES):
        # A bad file can leave a NUL in the quarantine, which PostgreSQL's text cannot hold.
        return f'replace("{name}", chr(0), chr(65533)) AS "{name}"'
    return f'CAST("{name}" AS {column.sql_type}) AS "{name}"'


def as_sent(rows: str, columns: tuple[str, ...]) -> str:
    """Return a query for the columns of `rows`, which is a FROM clause, as PostgreSQL will hold them."""
    return f"SELECT {', '.join(map(_cell, columns))} FROM {rows}"


def _binary(batches: pyarrow.RecordBatchReader) -> Iterator[bytes]:
    """The server reads this twice as fast as CSV."""
    from pgpq import ArrowToPostgresBinaryEncoder

    encoder = ArrowToPostgresBinaryEncoder(batches.schema)
    yield encoder.write_header()
    yield from map(encoder.write_batch, batches)
    yield encoder.finish()


def as_csv(batches: pyarrow.RecordBatchReader) -> Iterator[bytes]:
    for batch in batches:
        text = io.BytesIO()
        pyarrow.csv.write_csv(batch, text, pyarrow.csv.WriteOptions(include_header=False))
        yield text.getvalue()


def copy_rows(
    server: Server,
    db: Database,
    rows: str,
    table: str,
    columns: tuple[str, ...],
    is_new: bool = False,
) -> int:
    """Copy `rows`, a FROM clause of DuckDB's, into a table, and return their number.

    `is_new` says that this transaction has created the table, which spares the server a later pass.
    """
    batches = db.connection.sql(as_sent(rows, columns)).to_arrow_reader(BATCH_ROWS)
    format, encoded = ("binary", _binary) if find_spec("pgpq") else ("csv", as_csv)
    command = f'COPY "{table}" ({quoted(columns)}) FROM STDIN (FORMAT {format}, FREEZE {is_new})'
    with server.cursor() as cursor:
        # This writer has a thread, so the server reads one batch while the next is made.
        with cursor.copy(command, writer=QueuedLibpqWriter(cursor)) as copy:
            for data in encoded(batches):
                for start in range(0, len(data), _CHUNK_BYTES):
                    copy.write(data[start : start + _CHUNK_BYTES])
        return cursor.rowcount
