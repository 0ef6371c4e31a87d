"""What a row's words say that it is: an exposure, a forward, a plain option, or another product."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from fxtail.conventions import EXPOSURE, FORWARD, NDF
from fxtail.reading.cells.words import folded, words_in
from fxtail.reading.positions.money import code_of
from fxtail.reading.positions.vocabulary import says, says_only, side_of

OPTION, OTHER = "option", "other"
"""An option whose terms are yet to be read, and a product that cannot be valued."""
_KNOWN = ("deal", "of_deals", "option", "right", "structure", "exotic", "maybe_exotic", "taken")
_OTHER_SWAPS = r"\b(?:cross.?(?:currency|ccy)|interest(?: rate)?|basis|equity|commodity) swap"
_NAMED_RIGHT = r"\b([a-z]{3}) (call|put)\b|\b(call|put) (?:on )?([a-z]{3})\b"
_IN_ENGLISH = {
    r"option de vente|opcion de venta|verkaufsoption": "put",
    r"option d.achat|opcion de compra|kaufoption": "call",
    r"seguro de cambio|(?:change|contrat) a terme": "forward",
}
_BY_PRECEDENCE = (OTHER, OPTION, NDF, FORWARD, EXPOSURE)


def _english(text: str) -> str:
    """Return the text with any foreign phrase for a product in English, since words go one by one."""
    for phrase, word in _IN_ENGLISH.items():
        if re.search(phrase, folded(text)):
            return re.sub(phrase, word, folded(text))
    return text


def _bare(text: str) -> str:
    """Return the text's words, without currencies and pairs."""

    def is_money(word: str) -> bool:
        return len(word) in (3, 6) and bool(
            code_of(word[:3].upper()) and code_of(word[-3:].upper())
        )

    return " ".join(word for word in words_in(text) if says(word, *_KNOWN) or not is_money(word))


def names_a_forward(text: str) -> bool:
    """Whether it names a forward or the like. A balance brought forward is none."""
    return says(text, "deal") and says_only(_bare(text), "deal", "of_deals")


@functools.lru_cache(maxsize=4096)
def product_in(cell: str, is_prose: bool = False) -> str | None:
    """Return the product that a cell names, or None. In prose, it must name nothing else."""
    cell = _english(cell)
    if is_prose and folded(cell) == "swap":
        return None
    if not says(cell, "deal", "option", "right", "structure", "exotic", "exposure", "spot"):
        return None
    is_jargon = says_only(_bare(cell), *_KNOWN)
    if re.search(_OTHER_SWAPS, folded(cell)):
        return OTHER
    if is_jargon or not is_prose:
        is_altered = says(cell, "maybe_exotic") and says(cell, "deal", "option", "right")
        if says(cell, "exotic") or (is_altered and is_jargon):
            return OTHER
        if says(cell, "option", "structure") and not says(cell, "deal"):
            return OPTION if is_jargon else OTHER
    if says(cell, "right") and is_jargon:
        return OPTION
    if names_a_forward(cell):
        return NDF if re.search(r"\bndfs?\b|non.?deliverable", folded(cell)) else FORWARD
    return EXPOSURE if says(cell, "exposure") else None


def product_of_row(products: Sequence[str | None]) -> str | None:
    """Return what a row is, from the products that its cells name."""
    return next((product for product in _BY_PRECEDENCE if product in products), None)


@dataclass(frozen=True)
class OptionTerms:
    right: int
    """1 for a call, -1 for a put, and 0 if the words do not say."""
    currency: str | None
    """The currency that the call or put is said to be on."""
    side: int
    """1 if it was bought, -1 if it was sold, and 0 if the words do not say."""


def side_of_option(cell: str) -> int:
    """Return 1 if the cell says that an option was bought, -1 if sold, and else 0."""
    return -1 if says(cell, "written") else {"b": 1, "s": -1}.get(folded(cell)) or side_of(cell)


def option_terms(cells: Sequence[str]) -> OptionTerms:
    """Read an option's terms from a row's cells. The one that says call or put has the first say."""
    cells = sorted(map(_english, cells), key=lambda cell: not says(cell, "right"))
    side, text = next(filter(None, map(side_of_option, cells)), 0), " ".join(map(folded, cells))
    for first, word, other_word, last in re.findall(_NAMED_RIGHT, text):
        if code := code_of((first or last).upper()):
            return OptionTerms(1 if (word or other_word) == "call" else -1, code, side)
    letters = {{"c": "call", "p": "put"}.get(folded(cell)) for cell in cells}
    words = {*words_in(text), *letters}
    return OptionTerms(("call" in words) - ("put" in words), None, side)
