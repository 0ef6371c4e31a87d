"""What a header, a label or a title says that a series is: which indicator, of which currency."""

import functools
import re
import unicodedata

from fxtail.fundamentals.terms import PRICES, RATE, RESERVES
from fxtail.quotes.currencies import SUCCESSORS, Pair, known_codes
from fxtail.reading.cells.labels import Certainty, read_label
from fxtail.reading.cells.names import with_codes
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
_OTHER_NAMES = {
    **{"turkey": "TR", "russian federation": "RU", "korea": "KR", "republic korea": "KR"},
    **{"viet nam": "VN", "lao pdr": "LA", "lao people s democratic republic": "LA"},
    **{"kyrgyz republic": "KG", "czech republic": "CZ", "syrian arab republic": "SY"},
    **{"hong kong": "HK", "hong kong sar": "HK", "china p r hong kong": "HK"},
    **{"macao sar": "MO", "china p r macao": "MO", "taiwan province china": "TW"},
    **{"congo democratic republic": "CD", "democratic republic congo": "CD", "myanmar": "MM"},
    **{"brunei darussalam": "BN", "cabo verde": "CV", "swaziland": "SZ", "uk": "GB", "uae": "AE"},
    **{"euro area": "EU", "eurozone": "EU", "emu": "EU"},
    **{"korea democratic people s republic": "KP"},
}
_SHORTENED = {"rep": "republic", "dem": "democratic"}


def indicator_in(text: str) -> str | None:
    words = " ".join(words_in(text))
    if "%" in text or re.search(rf"\b(?:{'|'.join(_LOOKALIKES)})\b", words):
        return OTHER
    found = [name for name, pattern in _INDICATORS.items() if re.search(pattern, words)]
    return found[0] if len(found) == 1 else None


def _name_key(text: str) -> str:
    words = (_SHORTENED.get(word, word) for word in words_in(text))
    return " ".join(word for word in words if word not in ("and", "the", "of"))


@functools.cache
def _lands() -> dict[str, str]:
    """ISO's two letters, by a country's English name, and by its three letters in capitals."""
    from babel import Locale
    from babel.core import get_global

    names = {_name_key(name): str(land) for land, name in Locale.parse("en").territories.items()}
    aliases = get_global("territory_aliases")
    codes = {code: lands[0] for code, lands in aliases.items() if len(code) == 3 and code.isalpha()}
    return names | codes | _OTHER_NAMES


@functools.cache
def _own_currencies() -> dict[str, str]:
    """By country. One that shares a currency has none: its prices are not the currency's."""
    from babel.numbers import get_territory_currencies

    tender = ((land, get_territory_currencies(land)) for land in set(_lands().values()))
    return {land: code for land, codes in tender for code in codes if code[:2] == land}


def land_named(text: str) -> str | None:
    """Publishers write "BR: Brazil", and add to a name after a comma, as in "Egypt, Arab Rep."."""
    name = re.sub(r"^[A-Z]{2,3}: ", "", text.strip())
    keys = (name, _name_key(name), _name_key(re.split(r"[,(]", name)[0]))
    return next(filter(None, map(_lands().get, keys)), None)


def land_coded(text: str) -> str:
    """The name of a country that two letters stand for; else the text."""
    from babel import Locale

    return str(Locale.parse("en").territories.get(text, text)) if text.isalpha() else text


def currency_of_land(text: str) -> str | None:
    return _own_currencies().get(land_named(text) or "")


@functools.lru_cache(maxsize=4096)
def pair_in(text: str) -> Pair | None:
    """Its base is empty for one currency or country, which must be all that the text names beside
    an indicator: a code among other words may be a unit, or a word."""
    text = unicodedata.normalize("NFKC", text).strip()
    rest = re.sub("|".join(_INDICATORS.values()), " ", text.replace("_", " "), flags=re.IGNORECASE)
    rest = re.sub(r"\(.*?\)|\bindex\b", " ", rest).strip(" -:,")
    for words in (text, text.upper(), rest):
        if words in {*_own_currencies().values(), *SUCCESSORS}:
            return Pair("", words)
        if land_named(words):
            return Pair("", own) if (own := currency_of_land(words)) else None
    label = read_label(text, by_land=False)
    if label and label.certainty > Certainty.CODE:
        return label.pair
    return Pair("", code) if (code := with_codes(rest)) in known_codes() else None
