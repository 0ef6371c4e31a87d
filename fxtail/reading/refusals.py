"""Why a file is not read."""

from collections.abc import Iterator
from contextlib import contextmanager

from fxtail.errors import InputError


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        error.args = (f"{name}: {error}",)
        raise error from None
