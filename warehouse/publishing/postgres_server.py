"""Connect to PostgreSQL, and explain its errors without the password."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import quote

import psycopg
from psycopg import errors
from psycopg.conninfo import conninfo_to_dict

from fxtail.errors import PublishError, TransientPublishError
from warehouse.publishing.postgres_tables import Server

_DEFAULTS = {
    "fallback_application_name": "fxtail",
    # So that a server which has vanished ends the task, and does not hold up the next run.
    "keepalives_idle": "30",
    "keepalives_interval": "10",
}
_CONNECT_SECONDS = 10
_MALFORMED = (
    "publish.postgres is no PostgreSQL address. Give one such as postgresql://user@host:5432/database, "
    "with any password in PGPASSWORD or ~/.pgpass, or with its special characters percent-encoded."
)


def _parameters(url: str) -> dict[str, Any]:
    """Return libpq's parameters. Its own complaints about an address would quote the password."""
    try:
        given = conninfo_to_dict(url)
    except (psycopg.Error, UnicodeError):
        raise PublishError(_MALFORMED) from None
    # An unencoded @, / or ? in a password spills the rest of it into other parameters.
    has_spilt = any("@" in str(given.get(name, "")) for name in ("host", "dbname"))
    if has_spilt or not re.fullmatch(r"[\d,]*", str(given.get("port", ""))) or not url.strip():
        raise PublishError(_MALFORMED)
    timeout = {} if "PGCONNECT_TIMEOUT" in os.environ else {"connect_timeout": _CONNECT_SECONDS}
    return {**_DEFAULTS, **timeout, **given, "client_encoding": "UTF8"}


def _cause(error: psycopg.Error, parameters: dict[str, Any]) -> str:
    text = error.diag.message_primary or str(error).strip().partition("\n")[0]
    secrets = (parameters.get("password"), parameters.get("sslpassword"), os.getenv("PGPASSWORD"))
    for secret in filter(None, secrets):
        text = text.replace(secret, "***").replace(quote(secret, safe=""), "***")
    return " ".join(text.removeprefix("connection failed: ").split()).rstrip(".")


def _explained(error: psycopg.Error, cause: str) -> PublishError:
    if isinstance(error, errors.InsufficientPrivilege):
        return PublishError(f"{cause}. Publish as the role that owns the schema, or may create it.")
    if isinstance(error, errors.LockNotAvailable):
        return TransientPublishError(
            "Another session has locked the schema or one of its tables for too long. See "
            "pg_stat_activity, and end that session."
        )
    if isinstance(error, psycopg.OperationalError):
        return TransientPublishError(f"{cause}. Check the server, and publish.postgres.")
    return PublishError(f"{cause}. Fix that on the server, or set publish.schema to another.")


@contextmanager
def connected(url: str) -> Iterator[Server]:
    """Yield a connection in autocommit. Any of its errors in the block is raised as a PublishError."""
    parameters = _parameters(url)
    try:
        # Without prepared statements, since the tables change shape beneath them.
        with psycopg.connect(autocommit=True, prepare_threshold=None, **parameters) as server:
            yield server
        return
    except psycopg.Error as error:
        failure = _explained(error, _cause(error, parameters))
    raise failure  # outside the handler, so that it has no context that holds the connection
