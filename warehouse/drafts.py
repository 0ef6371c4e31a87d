"""All or nothing: a run writes to a hidden copy, which then takes the warehouse's place."""

import glob
import hashlib
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from fxtail import __version__
from fxtail.errors import FxtailError, WarehouseError
from schemas.tables import Relation
from warehouse.locking import beside, writer_lock
from warehouse.migrating import migrate
from warehouse.opening import attached, read_only, stray_wal_error, wal_of
from warehouse.statements import Database, sql_text, utc_now
from warehouse.swapping import remove, swap, sync

if TYPE_CHECKING:
    import pandas as pd

_WRITE_OPTIONS = "STORAGE_VERSION 'v1.0.0'"  # the newest format that DuckDB 1.x clients all read
_MAX_THREADS = 8  # each needs its share of the memory


class Draft:
    """The hidden copy of the warehouse that a run writes to, and that run's row in `runs`."""

    def __init__(
        self, db: Database, finish: Callable[[], None], put_in_place: Callable[[], None]
    ) -> None:
        self.db, self._finish, self._put_in_place = db, finish, put_in_place
        self.is_open, self.is_published = True, False
        self.is_compacted = False
        """Whether to publish a fresh copy, without the room of deleted rows."""
        self.run_id: int = db.value("runs.unfinished") or 0
        self.is_resumed = self.run_id > 0

    def begin_run(self, sources: str, settings: str) -> None:
        """Add the run's row to `runs`, and set `run_id`. `settings` is JSON."""
        self.run_id = self.db.value(
            "runs.begin", now=utc_now(), version=__version__, sources=sources, settings=settings
        )

    def count(self, **amounts: int) -> None:
        """Add each amount to the run's counter of that name, such as `quotes_read`."""
        for column, amount in amounts.items():
            self.db.run("runs.count", {"column": column}, amount=amount, run_id=self.run_id)

    def mark_as_experiment(self) -> None:
        self.db.run("runs.mark_experiment", run_id=self.run_id)

    def append(self, table: Relation, rows: "pd.DataFrame") -> None:
        """Insert `rows` into a table, stamped with this run's id."""
        import pyarrow  # DuckDB reads its coded words faster than pandas' own

        with self.db.seeing(
            "new_rows", pyarrow.Table.from_pandas(rows, preserve_index=False, nthreads=1)
        ):
            self.db.run("runs.append", {"table": table.name}, run_id=self.run_id)

    def finish_run(self, failures: Sequence[str], notes: Sequence[str] = ()) -> None:
        """Close the run's row in `runs`: as partial if there are failures, and else as done."""
        texts = {"message": "\n".join(failures) or None, "notes": "\n".join(notes) or None}
        self.db.run("runs.finish", None, now=utc_now(), run_id=self.run_id, **texts)

    def publish(self) -> None:
        """Close the draft and put it in place. It may be called again if the warehouse was busy."""
        if self.is_open:
            self.is_open = False
            self._finish()
        self._put_in_place()
        self.is_published = True


def _published_state(path: Path) -> tuple[int, int, int] | None:
    """Return the file's inode, size and time, by which a change shows, or None if it is absent.

    Raises WarehouseError for a file that is not ours to replace.
    """
    if path.exists():
        with read_only(path, allow_empty=True):
            pass
    if wal_of(path).exists():
        raise stray_wal_error(path)
    if not path.exists():
        return None
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


def _discard_drafts(path: Path, keep: Path | None = None) -> None:
    for file in path.parent.glob(glob.escape(beside(path, "draft-").name) + "*"):
        if keep is None or file not in (keep, wal_of(keep)):
            remove(file)


def _can_resume(copy: Path) -> bool:
    if copy.exists():
        with suppress(duckdb.Error), attached(copy, _WRITE_OPTIONS) as db:
            return db.value("runs.unfinished") is not None
    return False


@contextmanager
def _explaining_write_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except duckdb.OutOfMemoryException:
        raise WarehouseError(
            "The database ran out of memory, or of disk to spill to. The warehouse is unchanged. "
            "Free some room, or run fewer sources at a time."
        ) from None
    except (
        OSError,
        duckdb.IOException,
        duckdb.TransactionException,
        duckdb.FatalException,
    ) as error:
        cause = getattr(error, "strerror", None) or str(error).splitlines()[0].rsplit(": ", 1)[-1]
        raise WarehouseError(
            f"Cannot write in {path.parent}: {cause}. The warehouse is unchanged. A run needs a "
            "writable folder with room for a second copy of it."
        ) from None


def _digest(*parts: object) -> str:
    return hashlib.sha256("".join(map(str, parts)).encode()).hexdigest()[:12]


def _starting_point(path: Path, finished: Path) -> Path | None:
    """Return the file to copy as the new draft, or None if there is no warehouse yet.

    A finished draft that could not be put in place is preferred, since it is newer than the
    warehouse. Finished drafts of any other state of the warehouse are removed.
    """
    for file in path.parent.glob(glob.escape(beside(path, "finished-").name) + "*"):
        if file != finished:
            remove(file)
    return next((file for file in (finished, path) if file.exists()), None)


@contextmanager
def drafting(
    path: Path, inputs: str | None, wait_seconds: float, say: Callable[[str], None]
) -> Iterator[Draft]:
    """Yield a draft, and publish it if the block ends without error.

    `inputs` identifies what the run was given. The draft of an interrupted run is taken up again
    if the inputs and the warehouse are both as they were, and is thrown away otherwise.
    """
    path = path.resolve()
    with _explaining_write_errors(path), ExitStack() as lock:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock.enter_context(writer_lock(path, wait_seconds, say))
        before = _published_state(path)
        copy = beside(path, f"draft-{_digest(__version__, before, inputs)}")
        finished = beside(path, f"finished-{_digest(before)}")

        def finish() -> None:
            db.connection.execute("CHECKPOINT")
            compact = copy.with_name(f"{copy.name}.compact")
            if draft.is_compacted:
                db.run(
                    "format.compact", {"file": sql_text(str(compact)), "options": _WRITE_OPTIONS}
                )
            db.connection.close()
            if draft.is_compacted:
                compact.replace(copy)
            sync(copy)
            if finished.exists():
                remove(finished)
            copy.rename(finished)

        def put_in_place() -> None:
            if _published_state(path) != before:
                raise WarehouseError(f"Another program changed {path} meanwhile. Run again.")
            swap(finished, path)

        try:
            _discard_drafts(path, keep=copy if inputs and _can_resume(copy) else None)
            if (start := _starting_point(path, finished)) and not copy.exists():
                shutil.copyfile(start, copy)
            with attached(copy, _WRITE_OPTIONS) as db:
                spill = sql_text(f"{copy}.tmp")
                db.run("format.limit", {"spill": spill, "threads": str(_MAX_THREADS)})
                migrate(db, path)
                draft = Draft(db, finish, put_in_place)
                if draft.is_resumed:
                    say("Resuming the run that was interrupted.")
                yield draft
                if not draft.is_published:
                    draft.publish()
        except (FxtailError, OSError, duckdb.Error):
            _discard_drafts(path)
            raise
