"""Every error that fxtail raises on purpose. Each message names a cause and a remedy."""

import errno
import inspect
import warnings
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import TypeVar

T = TypeVar("T")


class FxtailError(Exception):
    """Base of all expected errors."""


class InputError(FxtailError, ValueError):
    """Bad data, arguments or settings. Trying again will not help."""


class InputWarning(UserWarning):
    """An input was mended, or looks like a slip. The result may not be the one that was meant."""


class WarehouseError(FxtailError):
    """The warehouse cannot be opened, locked or written."""


class MayPassError(FxtailError):
    """A fault that is worth another try."""


class BusyWarehouseError(WarehouseError, MayPassError):
    """Another program has the warehouse open."""


class BusyFileError(InputError, MayPassError):
    """A file is locked, or on a share that does not answer."""


class SourceError(FxtailError):
    """A publisher answered with something that cannot be used."""


class NetworkError(SourceError):
    """A proxy or a certificate stands in the way. The message has its own remedy."""


class TransientSourceError(SourceError):
    """A publisher failed in a way that may pass."""

    def __init__(self, message: str, retry_after_seconds: float | None = None) -> None:
        super().__init__(message)
        self.retry_after_seconds = retry_after_seconds


OWN_FAULTS = (
    FxtailError,
    ArithmeticError,
    AssertionError,
    OSError,
    LookupError,
    TypeError,
    ValueError,
)
"""What an optional step may fail with. Not the database's errors, which end the run."""


def warn(message: str) -> None:
    """At the caller's own line, however deep the check is."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("fxtail."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def file_error(error: OSError, message: str) -> InputError:
    """Windows denies permission to a file that Excel or a virus scanner has open."""
    may_pass = error.errno in (
        errno.EACCES,
        errno.EBUSY,
        errno.EAGAIN,
        errno.ETIMEDOUT,
        errno.ESTALE,
    )
    return BusyFileError(message) if may_pass else InputError(message)


def listed(names: Sequence[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def grouped_lines(label: str, remarks: Iterable[tuple[str, str | None]]) -> list[str]:
    """From words and whom they are about. The same words of many series are one line."""
    names: dict[str, list[str]] = {}
    for words, name in remarks:
        names.setdefault(" ".join(words.split()), []).extend([name] if name else [])
    return [
        f"{label}{f', {listed(list(dict.fromkeys(whom)))}' if whom else ''}: {words}"
        for words, whom in names.items()
    ]


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    choices = list(known)
    nearest = get_close_matches(name, choices, n=1)
    hint = f"Did you mean {nearest[0]!r}? " if nearest else ""
    return InputError(f"Unknown {kind} {name!r}. {hint}Choose from: {listed(choices, 45)}.")


def choose(kind: str, name: str, registry: Mapping[str, T]) -> T:
    if name not in registry:
        raise unknown_name(kind, name, registry)
    return registry[name]
