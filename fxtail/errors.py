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
    """An input was corrected, or looks mistaken. The result may not be the one that was meant."""


class WarehouseError(FxtailError):
    """The warehouse cannot be opened, locked or written."""


class MayPassError(FxtailError):
    """A fault that may be temporary, and so is worth another try."""


class BusyWarehouseError(WarehouseError, MayPassError):
    """Another program has the warehouse open."""


class BusyFileError(InputError, MayPassError):
    """A file is locked, or on a share that does not answer."""


class PublishError(FxtailError):
    """A copy of the views, in PostgreSQL or in a folder, cannot be brought up to date."""


class TransientPublishError(PublishError, MayPassError):
    """Its server does not answer, or one of its tables or files is locked."""


class SourceError(FxtailError):
    """A publisher answered with something that cannot be used."""


class NetworkError(SourceError):
    """A proxy or a certificate stands in the way. The message has its own remedy."""


class TransientSourceError(SourceError):
    """A publisher failed in a way that may be temporary."""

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
"""The errors that an optional step may fail with. The database's are left out: they end the run."""


def warn(message: str) -> None:
    """Issue an InputWarning that points at the first calling line outside fxtail."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("fxtail."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def file_error(error: OSError, message: str) -> InputError:
    """Return the error to raise for a file: a BusyFileError if another try may succeed.

    Denied permission counts as busy, because that is how Windows reports a file that Excel or a
    virus scanner has open.
    """
    may_pass = error.errno in (
        errno.EACCES,
        errno.EBUSY,
        errno.EAGAIN,
        errno.ETIMEDOUT,
        errno.ESTALE,
    )
    return BusyFileError(message) if may_pass else InputError(message)


def listed(names: Sequence[str], most: int = 6) -> str:
    """Join the first `most` names with commas, and count the rest: "a, b and 3 more"."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Write a count with its noun: "1 row", "1,200 rows". The plural adds an s by default."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def grouped_lines(label: str, remarks: Iterable[tuple[str, str | None]]) -> list[str]:
    """Return a line "label, names: message" for each distinct message.

    `remarks` are pairs of a message and the name of what it is about, such as a series, or None.
    """
    names: dict[str, list[str]] = {}
    for message, name in remarks:
        names.setdefault(" ".join(message.split()), []).extend([name] if name else [])
    lines = []
    for message, subjects in names.items():
        about = f", {listed(list(dict.fromkeys(subjects)))}" if subjects else ""
        lines.append(f"{label}{about}: {message}")
    return lines


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """Return the error for a name that does not exist, suggesting the nearest one that does."""
    choices = list(known)
    nearest = get_close_matches(name, choices, n=1)
    hint = f"Did you mean {nearest[0]!r}? " if nearest else ""
    return InputError(f"Unknown {kind} {name!r}. {hint}Choose from: {listed(choices, 45)}.")


def choose(kind: str, name: str, registry: Mapping[str, T]) -> T:
    """Return `registry[name]`, or raise an InputError that lists the names of this `kind`."""
    if name not in registry:
        raise unknown_name(kind, name, registry)
    return registry[name]
