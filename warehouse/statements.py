"""Run the SQL in queries/. A statement is named "file.name", after its `-- name:` line."""

import functools
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import duckdb

from fxtail import conventions
from fxtail.fundamentals.terms import GRACE_MONTHS
from schemas.tables import ALARM_TASK, HORIZONS_SUFFIX

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow

_NAME_LINE = re.compile(r"^-- name: (\w+)\n", re.MULTILINE)


def utc_now() -> datetime:
    """Return the time as the warehouse stores it: in UTC, without a zone."""
    return datetime.now(UTC).replace(tzinfo=None)


def sql_text(text: str) -> str:
    """Quote text as an SQL string literal, for the few statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"


_CONSTANT = re.compile(r"\$\{(\w+)\}")
_CONSTANTS = {
    "max_gap_days": str(conventions.MAX_GAP_DAYS),
    "var_confidence": str(conventions.HEADLINE_VAR_CONFIDENCE),
    "es_confidence": str(conventions.HEADLINE_ES_CONFIDENCE),
    "cash_flow_confidence": str(conventions.CASH_FLOW_CONFIDENCE),
    "grace_months": str(GRACE_MONTHS),
    "sides": str(list(conventions.SIDES)),
    "levels": str(list(conventions.LEVELS)),
    "alarm_task": sql_text(ALARM_TASK),
    "horizons_suffix": sql_text(HORIZONS_SUFFIX),
    "in_scope": "source = coalesce($source, source) AND base = coalesce($base, base) AND coalesce("
    "list_contains(CAST($only AS VARCHAR[]), concat_ws(' ', source, base, currency)), true)",
    "is_other_command": "(regexp_matches(sources, '^(portfolio|indicators|prune|forget) ') "
    "AND quotes_read = 0)",
    "bouncing_fault": sql_text(conventions.BOUNCING_FAULT),
}


def scripts_in(folder: str) -> dict[str, str]:
    """Return the SQL files in one of this package's folders, by stem, with each ${constant} filled in."""
    entries = sorted((files("warehouse") / folder).iterdir(), key=lambda file: file.name)
    texts = {f.name[:-4]: f.read_text(encoding="utf-8") for f in entries if f.name.endswith(".sql")}
    return {name: _CONSTANT.sub(lambda m: _CONSTANTS[m[1]], text) for name, text in texts.items()}


@functools.cache
def _statements() -> dict[str, str]:
    statements: dict[str, str] = {}
    for file, script in scripts_in("queries").items():
        parts = _NAME_LINE.split(script)
        statements |= {f"{file}.{n}": sql for n, sql in zip(parts[1::2], parts[2::2], strict=True)}
    return statements


def statement(name: str, /, **identifiers: str) -> str:
    """Return a statement's SQL. `identifiers` fill {braces}, and never come from input unquoted."""
    return _statements()[name].format(**identifiers) if identifiers else _statements()[name]


class Database:
    """A DuckDB connection that runs the statements in queries/ by name."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection

    def run(
        self, name: str, identifiers: Mapping[str, str] | None = None, /, **parameters: Any
    ) -> duckdb.DuckDBPyConnection:
        """Execute a statement with its $parameters, and return the connection to fetch from."""
        return self.connection.execute(statement(name, **identifiers or {}), parameters)

    def value(self, name: str, /, **parameters: Any) -> Any:
        """Return the first column of a statement's first row, or None if it has no rows."""
        rows = self.run(name, **parameters).fetchall()  # a result left open would hold up others
        return rows[0][0] if rows else None

    def records(self, name: str, /, **parameters: Any) -> list[dict[str, Any]]:
        result = self.run(name, **parameters)
        columns = [column[0] for column in result.description]
        return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]

    def frame(self, name: str, /, **parameters: Any) -> "pd.DataFrame":
        return self.run(name, **parameters).df()

    def table(self, name: str, /, **parameters: Any) -> Any:
        """Return an Arrow table, in which a million codes do not each become a Python string."""
        return self.connection.sql(_statements()[name], params=parameters).to_arrow_table()

    @contextmanager
    def seeing(self, name: str, frame: "pd.DataFrame | pyarrow.Table") -> Iterator[None]:
        """Let the statements in the block read `frame` as a table called `name`."""
        self.connection.register(name, frame)
        yield
        self.connection.unregister(name)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Commit the block as a whole. An error ends the run, and closing the connection rolls back."""
        self.connection.begin()
        yield
        self.connection.commit()
