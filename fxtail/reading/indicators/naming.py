"""How a source of indicators is named: worldbank, or a path, perhaps after cpi= or cpi:TRY=."""

import re
from collections.abc import Callable
from pathlib import Path

from fxtail.fundamentals.terms import INDICATORS, WORLD_BANK

_PREFIX = re.compile(rf"((?:{'|'.join(INDICATORS)})(?::[A-Za-z]{{3}})?)=")


def split_name(name: str) -> tuple[str, Path]:
    """The prefix, such as cpi:TRY, which is empty if there is none; and the path."""
    prefix = _PREFIX.match(name)
    return (prefix[1], Path(name[prefix.end() :])) if prefix else ("", Path(name))


def with_path(name: str, change: Callable[[Path], Path]) -> str:
    """The same source, with its path changed."""
    told, path = split_name(name)
    if name == WORLD_BANK:
        return name
    return f"{told}={change(path)}" if told else str(change(path))
