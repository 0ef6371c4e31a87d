"""Put a note's or a refusal's code and fields into English, from messages.toml."""

import functools
import string
import tomllib
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

from fxtail.errors import listed

_MOST_LISTED = 12


def shown(cell: str, width: int = 40) -> str:
    """The cell as a message may quote it: printable, and at most `width` characters long."""
    text = "".join(char for char in cell if char.isprintable())
    return text if len(text) <= width else text[: width - 3] + "..."


@functools.cache
def templates() -> dict[str, dict[str, Any]]:
    """The templates by section (refusal, note, caution or doubt), and then by code."""
    return tomllib.loads((files("fxtail.reading") / "messages.toml").read_text("utf-8"))


class _Formatter(string.Formatter):
    def convert_field(self, value: Any, conversion: str | None) -> Any:
        if isinstance(value, list):
            parts = [str(self.convert_field(item, conversion)) for item in value]
            return listed(parts, _MOST_LISTED)
        if conversion == "a":
            return f'"{shown(value, 200)}"'
        return repr(shown(value, 80)) if conversion == "r" else value


def filled_in(template: str, fields: Mapping[str, Any]) -> str:
    """A list is written with commas. {x!r} quotes a cell, and {x!a} writes it as an argument."""
    return _Formatter().vformat(template, (), fields)
