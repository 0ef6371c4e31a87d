"""What a cell of a finance team's export says of money: a currency, an amount or a unit."""

import functools
import re

from fxtail.quotes.currencies import Pair
from fxtail.reading.cells.labels import Certainty, codes_in, read_label
from fxtail.reading.cells.numbers import looks_like_number, power_of_ten
from fxtail.reading.cells.words import words_in
from fxtail.reading.grid import TYPED
from fxtail.reading.positions.vocabulary import minor_unit, says, scales_in, spaced
from fxtail.reading.refusals import Refusal

DASH = r"[-\u2013\u2014]"
"""An accountant's zero."""
_NUMBER = r"[-+(]?\d[\d.,' \xa0]*[-)]?\w{0,2}"
WITH_CODE = (
    rf"(?P<word>[A-Z]{{3}}) ?(?P<number>{_NUMBER})",
    rf"(?P<number>{_NUMBER}) (?P<word>[A-Z]{{3}})",
)
WITH_SIDE = (rf"(?P<number>{_NUMBER}?) ?(?P<word>[CD][Rr])\.?",)
"""Amounts such as USD 1,000 and 1,000 CR."""
_GARBLED = r"[^\x00-\x7f][£¥€]|[£¥€][^\x00-\x7f]"
"""A sign among other odd characters comes from a wrong encoding."""


@functools.lru_cache(maxsize=4096)
def code_of(cell: str) -> str | None:
    """The one known currency that the cell names."""
    if re.search(_GARBLED, cell):
        return None
    label = read_label(spaced(cell), by_country=False)
    is_single = label is not None and label.certainty == Certainty.CODE
    return minor_unit(cell) or (label.currency if label and is_single else None)


def pair_in(cell: str) -> Pair | None:
    """The pair that the cell names, in its written order."""
    label = read_label(cell, by_country=False)
    return label.pair if label and label.certainty > Certainty.CODE else None


def code_or_letters(cell: str) -> str | None:
    """Return the known code, or any three letters: an unknown currency is reported, not dropped."""
    is_letters = re.fullmatch("[A-Za-z]{3}", cell) and not says(cell, "total", "net")
    return code_of(cell) or (cell.upper() if is_letters else None)


def code_among_words(header: str) -> str | None:
    return min(codes_in(spaced(header)), default=None)


def is_translated(header: str) -> bool:
    """Whether a column with that header would hold values in the home currency."""
    return bool(code_among_words(header) or says(header, "home"))


def is_amount(cell: str) -> bool:
    return looks_like_number(cell) or re.fullmatch(DASH, cell) is not None


def has_attached(cell: str, patterns: tuple[str, ...] = WITH_CODE + WITH_SIDE) -> bool:
    return any(re.fullmatch(pattern, cell) for pattern in patterns)


def unit_of_currency(cell: str) -> float:
    """Return the multiplier in a currency's cell: 0.01 for GBp, 1000 for "JPY '000", else 1."""
    sizes = {0.01} if minor_unit(cell) else scales_in(cell) or {1.0}
    if len(sizes) > 1 or (sizes == {1.0} and re.search(r"\b10+\b", cell)):
        raise Refusal("currency_unit", cell=cell)
    return min(sizes)


def unit_in(cell: str) -> float | None:
    """The multiplier in a column of units: a power of ten, or a word such as "thousands"."""
    text = cell.lstrip(TYPED)
    if re.fullmatch(r"0\.0*1|1\.0+", text) and not power_of_ten(text):
        return float(text)
    if text.lower() in ("", "unit", "units", "ones", "actual", "absolute"):
        return 1.0
    sizes = scales_in(text) if len(words_in(text)) <= 2 else set()
    return power_of_ten(text) or (min(sizes) if len(sizes) == 1 else None)
