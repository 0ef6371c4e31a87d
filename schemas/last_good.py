"""The channels of the last settings that worked, so that a slip in the settings can itself be told.

A channel's URL holds a secret. So the copy is private to the user, is kept away from the warehouse
and the settings' folder, and has nothing that came from the environment.
"""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from fxtail.errors import InputError
from schemas.loading import channels_from, config_path, read_file
from schemas.settings import Channel


def _copy_for(config: Path) -> Path:
    state = os.environ.get("XDG_STATE_HOME")
    folder = Path(state, "fxtail") if state else Path("~/.fxtail").expanduser()
    name = hashlib.sha256(os.fsencode(config.resolve())).hexdigest()[:16]
    return folder / "channels" / f"{name}.json"


def remember_channels(config: Path | str | None) -> str | None:
    """Save a copy of the channels in the settings file. Return a warning if it cannot be written.

    Call it only once the settings have passed their checks.
    """
    if not (path := config_path(config)):
        return None
    copy, tables = _copy_for(path), read_file(path).get("channel")
    try:
        if not tables:
            copy.unlink(missing_ok=True)
        elif tables != _remembered(path):
            copy.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            partial = copy.with_suffix(f".{os.getpid()}")
            partial.touch(mode=0o600)
            partial.write_text(json.dumps(tables), encoding="utf-8")
            partial.replace(copy)
    except OSError as error:
        if tables:
            return (
                f"Cannot write in {copy.parent}: {error.strerror}. So a slip in {path.name} may "
                "stop the runs with no alert. Set XDG_STATE_HOME to a folder that you can write in."
            )
    return None


def _remembered(config: Path) -> Any:
    with suppress(OSError, ValueError):
        return json.loads(_copy_for(config).read_text(encoding="utf-8"))
    return None


def last_good_channels(config: Path | str | None) -> dict[str, Channel]:
    """Return the channels of the last settings that worked, by name.

    If there is no saved copy, return those in today's file and variables that can still be read.
    """
    tables = None
    if path := config_path(config):
        with suppress(InputError):
            tables = _remembered(path) or read_file(path).get("channel")
    return channels_from(tables if isinstance(tables, dict) else {})
