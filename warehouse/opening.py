"""Open a warehouse file, and say plainly why if that cannot be done."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from fxtail.errors import WarehouseError
from warehouse.migrating import format_version, show_as_migrated
from warehouse.statements import Database, sql_text

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}
_MAGIC_AT, _MAGIC = 8, b"DUCK"


def wal_of(path: Path) -> Path:
    """Return the path of DuckDB's write-ahead log for a database file."""
    return path.with_name(path.name + ".wal")


@contextmanager
def attached(path: Path, options: str) -> Iterator[Database]:
    """Yield a new connection with the file attached. `options` are those of DuckDB's ATTACH."""
    # connect(path) would reuse a file that this process already has open, though it was swapped.
    with duckdb.connect(config=_CONFIG) as connection:
        connection.execute("SET enable_progress_bar = false")
        connection.execute(f"ATTACH {sql_text(str(path))} AS warehouse ({options}); USE warehouse")
        try:
            yield Database(connection)
        except RuntimeError as error:
            if str(error) == "Query interrupted":  # what DuckDB makes of Ctrl-C
                raise KeyboardInterrupt from None
            raise


def _refuse_foreign(path: Path) -> None:
    try:
        with path.open("rb") as file:
            header = file.read(_MAGIC_AT + len(_MAGIC))
    except FileNotFoundError:
        raise WarehouseError(
            f"There is no warehouse at {path}. Make one with `fxtail run`, or give --warehouse."
        ) from None
    except OSError as error:
        raise WarehouseError(
            f"Cannot read {path}: {error.strerror}. Check --warehouse, and close any program that "
            "has it open for writing."
        ) from None
    if header[_MAGIC_AT:] != _MAGIC:
        raise WarehouseError(f"{path} is not an fxtail warehouse. Give another --warehouse.")


def stray_wal_error(path: Path) -> WarehouseError:
    return WarehouseError(
        f"{wal_of(path)} holds changes from a program that wrote to the warehouse and did not "
        "close it. fxtail's own results are safe: delete that file to drop those changes."
    )


def _explain(path: Path, error: duckdb.Error) -> WarehouseError:
    if re.search("Could not set lock|already open in|used by another process", str(error)):
        holder = re.search(r"(?:held|already open) in\s+(.+? \(PID \d+\))", str(error))
        return WarehouseError(
            f"{holder[1] if holder else 'Another program'} has {path} open for writing. "
            "Close it, and open the warehouse read-only in future."
        )
    if wal_of(path).exists():
        return stray_wal_error(path)
    return WarehouseError(
        f"Cannot open {path}: {str(error).splitlines()[0]} Restore it from a backup, or move it "
        "away and run again."
    )


@contextmanager
def read_only(path: Path, *, allow_empty: bool = False) -> Iterator[Database]:
    """Yield the warehouse as last published. It never blocks a run, and no run changes what it sees.

    An older format is shown as today's. With `allow_empty`, the file is yielded as it is, even if
    it has no tables.
    """
    _refuse_foreign(path)
    is_open = False
    try:
        with attached(path, "READ_ONLY") as db:
            version = format_version(db, path)
            if not allow_empty:
                if not version:
                    raise WarehouseError(f"{path} is empty. Fill it with `fxtail run`.")
                show_as_migrated(db, version)
            is_open = True
            yield db
    except duckdb.Error as error:
        if is_open:
            raise
        raise _explain(path, error) from None
