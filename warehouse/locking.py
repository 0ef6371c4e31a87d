"""One writer at a time. The system frees the lock when its holder dies, however it dies."""

import os
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from fxtail.errors import WarehouseError
from warehouse.statements import utc_now


def beside(path: Path, suffix: str) -> Path:
    """Return the path of a hidden working file next to the warehouse, such as its lock."""
    return path.with_name(f".{path.name}.{suffix}")


def _holder(path: Path) -> str:
    with suppress(OSError):
        return beside(path, "holder").read_text(encoding="utf-8") or "another run"
    return "another run"


@contextmanager
def writer_lock(path: Path, wait_seconds: float, say: Callable[[str], None]) -> Iterator[None]:
    """Hold the warehouse's lock for the block. Raise WarehouseError if the wait for it runs out."""
    lock = FileLock(beside(path, "lock"))
    try:
        try:
            lock.acquire(timeout=0)
        except Timeout:
            if wait_seconds:
                say(f"Waiting for {_holder(path)} to finish writing {path}.")
            lock.acquire(timeout=wait_seconds)
    except Timeout:
        raise WarehouseError(
            f"{path} is being written by {_holder(path)}. Run again when that has finished."
        ) from None
    try:
        beside(path, "holder").write_text(
            f"process {os.getpid()} on {socket.gethostname()} (since {utc_now():%H:%M:%S} UTC)",
            encoding="utf-8",
        )
        yield
    finally:
        with suppress(OSError):
            beside(path, "holder").unlink()
        lock.release()
