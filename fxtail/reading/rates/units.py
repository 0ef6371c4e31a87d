"""How many units a rate is for, where a column, a row of the header or a title says so."""

import re

import numpy as np

from fxtail.arrays import Floats
from fxtail.errors import InputError
from fxtail.reading.cells.labels import best_label, codes_in
from fxtail.reading.cells.numbers import is_missing, read_numbers
from fxtail.reading.cells.words import folded
from fxtail.reading.grid import TYPED, matches, sample_of
from fxtail.reading.rates.layout import Layout

_POWER = r"10*(?:[.,]0{1,2})?|1(?:[ ,.'\xa0]000)+"
_IN_WORDS = (
    rf"(?:\b(?:per|for|je|pro|por|pour|fur|за|pr\.?) |每)({_POWER})(?![\d%])"
    rf"|(?<![\d.,])({_POWER}) ?(?:units|einheiten|unites|unidades|enheder|единиц|外币)"
)
_PER_UNIT = r"per ?_?unit(?! of)|unit ?_?(?:rate|price|value)|per 1\b"
_NO_UNITS = ("other", "date", "open", "high", "low", "close", "adjusted", "quote", "mid", "rate")


def _number(text: str) -> float:
    return float(re.sub(r"\D", "", re.sub(r"[.,]0{1,2}$", "", text)))


def is_unit_column(layout: Layout, column: int) -> bool:
    """By its header, or by holding nothing but ones, tens and hundreds."""
    if (role := layout.role(column)) == "amount":
        return True
    if role in _NO_UNITS or best_label(layout.headers[column]):
        return False
    pattern = rf"{TYPED}?(?:{_POWER})"
    if not all(
        re.fullmatch(pattern, one) or is_missing(one) for one in sample_of(layout.body[column])
    ):
        return False
    return bool(matches(layout.body[column], pattern).any())


def amounts_in(layout: Layout, column: int) -> Floats:
    values = read_numbers(layout.body[column], None, are_rates=False, usual=None).values
    if column == layout.column_named("UNIT_MULT"):
        values = 10.0 ** np.nan_to_num(values)
    if not np.isin(values[~np.isnan(values)], 10.0 ** np.arange(9)).all():
        raise InputError(
            f"The column {layout.heading(column)} should say how many units a rate is for, "
            "such as 1 or 100. If it does not, give --unit 1."
        )
    return np.where(np.isnan(values), 1.0, values)


def is_per_unit(layout: Layout, column: int) -> bool:
    return any(re.search(_PER_UNIT, folded(cell)) for cell in layout.headers[column])


def amount_of_header(layout: Layout, column: int) -> float | None:
    """From a row that has nothing but such numbers."""
    for row in layout.header_rows:
        cells = {at: cell.lstrip(TYPED) for at, cell in row.items() if cell}
        name = folded(cells.pop(layout.date_column, ""))
        is_units = all(re.fullmatch(_POWER, cell) for cell in cells.values())
        if is_units and column in cells and not re.search("decim|dezim", name):
            return _number(cells[column])
    return None


def amount_of_titles(texts: list[str], code: str) -> float | None:
    """Such as "per 100 units". One that goes on to name currencies holds for those alone."""
    for text in texts:
        for part in re.split(r";|\. ", text[:300]):
            if found := re.search(_IN_WORDS, folded(part)):
                named = codes_in(part[found.end() :])
                if not named and re.search(r"except|\(|sauf|ausser", folded(part[: found.start()])):
                    named = codes_in(part[: found.start()].rpartition("(")[2])
                if (amount := _number(found[1] or found[2])) > 1 and code in (named or {code}):
                    return amount
    return None
