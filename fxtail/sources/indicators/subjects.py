"""What a header, a label or a title says that a series is: which indicator, of which currency."""

import functools
import re
import unicodedata

from fxtail.fundamentals.terms import PRICES, RATE, RESERVES
from fxtail.quotes.currencies import SUCCESSORS, Pair
from fxtail.sources.tables.labels import Certainty, read_label
from fxtail.sources.tables.words import words_in

OTHER = "other"
"""Something like an indicator that is none, such as a rate of change."""
_INDICATORS = {
    OTHER: r"\b(?:inflation|yoy|y o y|mom|change|growth|percent\w*|core|food|effective|reer|neer|"
    r"cover|months of|ratio|producer|interest|policy|exports?|imports?|gdp|cptotsaxn?m?zgy)\b",
    PRICES: r"\b(?:cpi|hicp|consumer prices?|prices|price index|cptot[ns]\w+)\b",
    RESERVES: r"\b(?:reserves?|totresv)\b",
    RATE: r"\b(?:(?:usd|exchange|dollar|fx) rates?|per (?:usd|us dollar|dollar)|dpanus\w+)\b",
}
_OTHER_NAMES = {
    **{"turkey": "TR", "russian federation": "RU", "korea": "KR", "republic of korea": "KR"},
    **{"viet nam": "VN", "lao pdr": "LA", "kyrgyz republic": "KG", "czech republic": "CZ"},
    **{"syrian arab republic": "SY", "hong kong": "HK", "hong kong sar": "HK", "macao sar": "MO"},
    **{"congo dem rep": "CD", "democratic republic of the congo": "CD", "myanmar": "MM"},
    **{"brunei darussalam": "BN", "cabo verde": "CV", "swaziland": "SZ", "uk": "GB", "uae": "AE"},
    **{"euro area": "EU", "eurozone": "EU", "emu": "EU"},
    **{"korea dem people s rep": "KP", "china p r hong kong": "HK", "china p r macao": "MO"},
}


def indicator_in(text: str) -> str | None:
    words = " ".join(words_in(text))
    found = [name for name, pattern in _INDICATORS.items() if re.search(pattern, words)]
    if "%" in text or OTHER in found:
        return OTHER
    return found[0] if len(found) == 1 else None


def _name_key(text: str) -> str:
    return " ".join(word for word in words_in(text) if word not in ("and", "the"))


@functools.cache
def _lands() -> dict[str, str]:
    """ISO's two letters, by a country's English name, and by its three letters in capitals."""
    from babel import Locale
    from babel.core import get_global

    names = {
        _key: str(land)
        for land, name in Locale.parse("en").territories.items()
        if (_key := _name_key(name))
    }
    aliases = get_global("territory_aliases")
    codes = {code: lands[0] for code, lands in aliases.items() if len(code) == 3 and code.isalpha()}
    return names | codes | {_name_key(name): land for name, land in _OTHER_NAMES.items()}


@functools.cache
def _own_currencies() -> dict[str, str]:
    """By country. One that shares a currency has none: its prices are not the currency's."""
    from babel.numbers import get_territory_currencies

    tender = ((land, get_territory_currencies(land)) for land in set(_lands().values()))
    return {land: code for land, codes in tender for code in codes if code[:2] == land}


def land_named(text: str) -> str | None:
    """Publishers add to a name after a comma, as in "Egypt, Arab Rep."."""
    keys = (text.strip(), _name_key(text), _name_key(re.split(r"[,(]", text)[0]))
    return next(filter(None, map(_lands().get, keys)), None)


def currency_of_land(text: str) -> str | None:
    return _own_currencies().get(land_named(text) or "")


@functools.lru_cache(maxsize=4096)
def pair_in(text: str) -> Pair | None:
    """Its base is empty if the text names one currency or country alone."""
    text = unicodedata.normalize("NFKC", text)
    if (code := text.strip().upper()) in {*_own_currencies().values(), *SUCCESSORS}:
        return Pair("", code)
    rest = re.sub(
        "|".join(list(_INDICATORS.values())[1:]), " ", text.replace("_", " "), flags=re.IGNORECASE
    )
    for words in (text, rest.strip(" -:,()"), code):
        if land_named(words):
            return Pair("", own) if (own := currency_of_land(words)) else None
    label = read_label(text, by_land=False)
    if label and label.certainty > Certainty.CODE:
        return label.pair
    label = read_label(rest.upper() if len(rest.strip()) == 3 else rest, by_land=False)
    # In a longer text, the dollar is only what the figures are counted in.
    return Pair("", label.currency) if label and label.currency != "USD" else None
