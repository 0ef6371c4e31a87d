"""Filters of rows, as --where and layouts write them: COLUMN=VALUE, COLUMN!=VALUE or COLUMN=.

Every command loads this with the settings, so it imports nothing heavy.
"""

import re
from typing import Annotated, NamedTuple

from pydantic import AfterValidator

from fxtail.reading.refusals import Refusal


class RowFilter(NamedTuple):
    column: str
    is_equal: bool
    value: str


def parse_filter(text: str) -> RowFilter:
    """Split it at the first = or != that is not in brackets, where it would belong to a header."""
    if not (
        found := re.fullmatch(r"((?:\([^)]*\)|[^(]|\((?![^)]*\)))+?)(!=|==?)(.*)", text, re.DOTALL)
    ):
        raise Refusal("no_filter", text=text)
    return RowFilter(found[1].strip(), found[2] != "!=", found[3].strip(" \"'"))


def checked_filter(text: str) -> str:
    """The text itself, if it is a filter."""
    parse_filter(text)
    return text


Filter = Annotated[str, AfterValidator(checked_filter)]
