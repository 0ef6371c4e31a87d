"""What a header, a label or a title says that a series is: which indicator, of which currency."""

import functools
import re
import unicodedata

from fxtail.fundamentals.terms import PRICES, RATE, RESERVES
from fxtail.quotes.currencies import SUCCESSORS, Pair, known_codes
from fxtail.reading.cells.labels import Certainty, read_label
from fxtail.reading.cells.names import (
    country_named,
    national_currencies,
    own_currency_of,
    with_codes,
)
from fxtail.reading.cells.words import words_in

OTHER = "other"
"""Something like an indicator that is none, such as a rate of change."""
_LOOKALIKES = (
    r"inflation|yoy|y o y|mom|change|growth|agrwth|percent\w*|ratio|cover|months of|cptotsaxn?m?zgy",
    r"core|food|energy|transport|housing|clothing|health|education|producer",
    r"effective|reer|neer|interest|policy|exports?|imports?|gdp|money|ounces",
    r"reserves?\b.*\b(?:national|domestic|local) currency",
    r"per (?!us\b|u s\b|usd|dollar|american)\w+",
)
_INDICATORS = {
    PRICES: r"\b(?:cpi|hicp|consumer prices?(?: index)?|prices|price index|cptot[ns]\w+)\b",
    RESERVES: r"\b(?:(?:total )?reserves?|totresv)\b",
    RATE: r"\b(?:(?:usd|exchange|dollar|fx) rates?|per (?:usd|us dollar|us|dollar)|dpanus\w+)\b",
}


def indicator_in(text: str) -> str | None:
    """One of INDICATORS, or OTHER, or None if the text names nothing of the kind."""
    words = " ".join(words_in(text))
    if "%" in text or re.search(rf"\b(?:{'|'.join(_LOOKALIKES)})\b", words):
        return OTHER
    named = [name for name, pattern in _INDICATORS.items() if re.search(pattern, words)]
    return named[0] if len(named) == 1 else None


@functools.lru_cache(maxsize=4096)
def pair_in(text: str) -> Pair | None:
    """The pair, currency or country that the text names. For the last two, the base is empty.

    Beside an indicator, that must be all it names: a code among other words may be a unit.
    """
    text = unicodedata.normalize("NFKC", text).strip()
    rest = re.sub("|".join(_INDICATORS.values()), " ", text.replace("_", " "), flags=re.IGNORECASE)
    rest = re.sub(r"\(.*?\)|\bindex\b", " ", rest).strip(" -:,")
    for words in (text, text.upper(), rest):
        if words in SUCCESSORS or (len(words) == 3 and words in national_currencies(words[:2])):
            return Pair("", words)
        if country_named(words):
            return Pair("", code) if (code := own_currency_of(words)) else None
    label = read_label(text, by_country=False)
    if label and label.certainty > Certainty.CODE:
        return label.pair
    return Pair("", code) if (code := with_codes(rest)) in known_codes() else None
