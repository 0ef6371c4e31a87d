"""Tell by its structure alone whether an unused column could change the answer."""

import re
from collections.abc import Iterator
from typing import Literal

from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.numbers import is_missing, looks_like_number, power_of_ten
from fxtail.reading.filters import comparable
from fxtail.reading.grid import TYPED
from fxtail.reading.layout import Layout
from fxtail.reading.table import Table

MOST_KINDS = 8
Structure = Literal["numbers", "dates", "kinds"]
_COMPANY = r"(?i)\b(?:ltd|inc|llc|plc|corp|co|gmbh|ag|kg|sa|srl|spa|bv|nv|ab|oy|kft|a\.ş|s\.a|sp)\b"


def are_identifiers(cells: list[str]) -> bool:
    """Invoice numbers are whole, about equally long, and no rounder than chance would have them."""
    texts = [re.sub(r"\.0$", "", cell.lstrip(TYPED)) for cell in cells]
    if not all(re.fullmatch(r"[0-9]{1,30}", text) for text in texts):
        return False
    numbers = sorted(map(int, texts))
    if numbers[0] == 0:
        return False
    is_counter = len(numbers) > 2 and numbers[-1] - numbers[0] < 2 * len(numbers)
    is_long = len(set(map(len, texts))) == 1 and len(texts[0]) >= 3
    is_bunched = numbers[-1] < 2 * numbers[0] or len(texts[0]) >= 7 or texts[0].startswith("0")
    is_round = 2 * sum(text.endswith("0") for text in texts) > len(texts)
    return is_counter or (is_long and is_bunched and not is_round)


def are_names(cells: list[str]) -> bool:
    """Whether most have a company's suffix, a reference's digits, or several capitalised words."""

    def is_name(cell: str) -> bool:
        capitals = sum(word.istitle() for word in cell.split())
        return capitals > 1 or bool(
            re.search(_COMPANY, cell) or re.search(r"\d{3}|^\D{1,4}\d+$", cell)
        )

    return 2 * sum(map(is_name, cells)) > len(cells)


def structure_of(table: Table, column: str) -> Structure | None:
    """None for a column that is empty, says one thing of all rows, or only names its rows."""
    cells = table.body[column]
    distinct = [cell for cell in dict.fromkeys(table.sample(column)) if not is_missing(cell)]
    is_patchy = bool((cells == "").any()) or len(distinct) < len(set(table.sample(column)))
    if not distinct:
        return None
    varies = len(distinct) > 1 or is_patchy
    if 2 * sum(map(looks_like_date, distinct)) > len(distinct):
        return "dates" if varies else None
    is_repeated = len(distinct) + is_patchy <= min(MOST_KINDS, len(cells) - 1)
    if 2 * sum(looks_like_number(cell) for cell in distinct) > len(distinct):
        is_small = all(re.fullmatch(r"\x01?\d\d?", cell) for cell in distinct)
        if is_small and (is_repeated or set(map(comparable, distinct)) <= {"0", "1"}):
            return "kinds" if varies else None
        is_zero = not re.search("[1-9]", "".join(distinct))
        is_code = (
            not varies and distinct[0].lstrip(TYPED).isdecimal() and not power_of_ten(distinct[0])
        )
        return None if is_zero or is_code or are_identifiers(distinct) else "numbers"
    return "kinds" if varies and is_repeated and not are_names(distinct) else None


def values_to_remember(table: Table, columns: list[str]) -> dict[str, tuple[str, ...]]:
    """For a layout's `seen`: the values of those columns that are empty, constant or sort the rows."""
    remembered = {}
    for column in columns:
        cells = table.distinct(column)
        is_steady = len(cells) <= 1 < len(table.body) and not re.search(
            r"[1-9]\W?\d", "".join(cells)
        )
        if is_steady or (len(cells) <= MOST_KINDS and structure_of(table, column) == "kinds"):
            remembered[column] = tuple(cell.lstrip(TYPED) for cell in cells)
    return remembered


def unseen_values(table: Table, layout: Layout) -> Iterator[tuple[str, list[str]]]:
    """Each column of the layout's `seen` that has new values, with those values."""
    for name, values in layout.seen.items():
        for column in table.named(name)[:1]:
            known = set(map(comparable, values))
            if new := [cell for cell in table.distinct(column) if comparable(cell) not in known]:
                yield column, new
