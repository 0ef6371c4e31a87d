"""A user's own query, which may only read."""

import re
from typing import Any

import duckdb

from fxtail.errors import InputError
from warehouse.statements import Database
from warehouse.summaries import Scope, narrow

_ONLY_READS = "`fxtail sql` only reads the warehouse. For files, use --format csv or export."
_READING = ("SELECT", "EXPLAIN", "PRAGMA", "CALL", "MULTI")  # a PIVOT is MULTI
_WRITING = {
    *("copy", "export", "import", "attach", "detach", "use", "install", "checkpoint", "vacuum"),
    *("create", "insert", "update", "delete", "merge", "truncate", "drop", "alter", "set", "reset"),
}
_BEFORE_A_STATEMENT = ("", "(", ")", ";", "explain", "analyze", "analyse", "verbose")


def _holds_a_write(query: str) -> bool:
    """Whether any statement in the query writes, even a nested one.

    DuckDB calls a statement a SELECT though it has a COPY inside, as in WITH x AS (COPY ...).
    """
    text, before = query.encode(), ""
    for position, kind in duckdb.tokenize(query):
        if kind != duckdb.token_type.comment:
            token = re.match(rb"[A-Za-z_]\w*|.", text[position:], re.DOTALL)
            word = token[0].decode(errors="replace").lower() if token else ""
            if word in _WRITING and before in _BEFORE_A_STATEMENT:
                return True
            before = word
    return False


def ask(db: Database, query: str, scope: Scope) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Run a user's query on the series in `scope`, and return its column names and its rows.

    Raises InputError if the query is empty, would write, or fails.
    """
    narrow(db, scope)
    db.connection.execute("SET enable_external_access = false; SET lock_configuration = true")
    try:
        if not (statements := db.connection.extract_statements(query)):
            raise InputError('The query is empty. Try: fxtail sql "FROM latest_risk"')
        if any(statement.type.name not in _READING for statement in statements) or _holds_a_write(
            query
        ):
            raise InputError(f"The query was refused. {_ONLY_READS}")
        result = db.connection.execute(query)
        return [column[0] for column in result.description], result.fetchall()
    except duckdb.Error as error:
        cause = " ".join(str(error).split("\n\nLINE")[0].split())
        if "read-only" in cause or isinstance(error, duckdb.PermissionException):
            cause = _ONLY_READS
        raise InputError(f"The query failed. {cause}") from None
