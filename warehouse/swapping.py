"""Put a finished draft in the warehouse's place, in ways that Windows allows too."""

import os
import shutil
import stat
import time
from contextlib import suppress
from pathlib import Path

from fxtail.errors import BusyWarehouseError

WAIT_SECONDS = 20.0
"""For a client to close the warehouse. Windows replaces no file that is open."""


def remove(file: Path) -> None:
    """Delete a folder, or a file even if it is read-only."""
    if file.is_dir():
        shutil.rmtree(file)
        return
    try:
        file.unlink()
    except PermissionError:  # Windows deletes no read-only file
        file.chmod(0o600)
        file.unlink()


def sync(path: Path, mode: int = os.O_RDWR) -> None:
    """Flush a file or folder to disk. Windows flushes only what is open for writing."""
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _replace(copy: Path, path: Path) -> None:
    try:
        copy.replace(path)
    except PermissionError:
        if not path.exists():
            raise
        mode = stat.S_IMODE(path.stat().st_mode)
        path.chmod(mode | stat.S_IWUSR)  # Windows replaces no read-only file
        try:
            copy.replace(path)
        except OSError:
            path.chmod(mode)
            raise


def swap(copy: Path, path: Path) -> None:
    """Move `copy` to `path` and make it read-only. Raise BusyWarehouseError if `path` stays open."""
    # Read-only, so that no client can open it for writing by default and leave a .wal behind.
    mode = stat.S_IMODE((path if path.exists() else copy).stat().st_mode) & 0o444
    if path.exists() and hasattr(os, "chown"):
        with suppress(PermissionError):
            os.chown(copy, -1, path.stat().st_gid)
    copy.chmod(mode)
    deadline = time.monotonic() + WAIT_SECONDS
    while True:
        try:
            _replace(copy, path)
            break
        except PermissionError:
            if time.monotonic() >= deadline:
                raise BusyWarehouseError(
                    f"{path} cannot be replaced, most likely as another program has it open. Close "
                    f"that, and run again. This run's results are kept in {copy.name}, and the next "
                    "run goes on from them."
                ) from None
            time.sleep(WAIT_SECONDS / 40)
    with suppress(OSError):
        sync(path.parent, os.O_RDONLY)
