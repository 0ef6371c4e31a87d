"""Currencies and countries by the names and signs that people use."""

import functools
import re

from fxtail.reading.cells.words import words_in

_LOCALES = "en de fr es pt it tr ru pl nl cs id zh ja ko"
_DOLLARS = {
    "S": "SGD",
    "HK": "HKD",
    "AU?": "AUD",
    "CA?N?": "CAD",
    "NZ": "NZD",
    "R": "BRL",
    "NT": "TWD",
}
_SIGNS = {
    r"\bU\.? ?S\.? ?(?:DOLLARS?\b|\$)": "USD",
    r"\bEUROS?\b|€": "EUR",
    r"(?:\bUK ?)?£": "GBP",
    **{rf"(?<![A-Z.]){letters} ?\$": code for letters, code in _DOLLARS.items()},
}
_UNMISTAKABLE = {
    **{"yen": "JPY", "yuan": "CNY", "renminbi": "CNY", "sterling": "GBP", "rand": "ZAR"},
    **{"baht": "THB", "ringgit": "MYR", "rupiah": "IDR", "zloty": "PLN", "forint": "HUF"},
    **{"naira": "NGN", "hryvnia": "UAH", "tenge": "KZT", "shekel": "ILS", "taka": "BDT"},
    **{"pound sterling": "GBP", "uk pound": "GBP", "gb pound": "GBP", "u k pound": "GBP"},
    **{"korean won": "KRW", "korea won": "KRW", "bolivar fuerte": "VEF", "bolivar soberano": "VES"},
    **{"uae dirham": "AED", "special drawing right": "XDR", "american dollar": "USD"},
    **{"offshore yuan": "CNH", "offshore renminbi": "CNH", "offshore chinese yuan": "CNH"},
    **{"u a e dirham": "AED", "nuevo sol": "PEN", "rial omani": "OMR", "new sheqel": "ILS"},
}
_ALONE = {
    **{"dollar": "USD", "dolar": "USD", "won": "KRW", "korea": "KRW", "人民币": "CNY"},
    **{"米ドル": "USD", "港币": "HKD", "港元": "HKD", "澳元": "AUD", "加元": "CAD"},
    **{"rouble": "RUB", "ruble": "RUB"},
}
_NOUNS = """dollar pound franc krona krone kroner kronor crown koruna peso rupee dinar dirham riyal rial
    real lira shilling ruble rouble won leu lev sol dong sheqel"""
_COUNTRIES = {
    **{"turkey": "TR", "russian federation": "RU", "korea": "KR", "republic korea": "KR"},
    **{"viet nam": "VN", "lao pdr": "LA", "lao people s democratic republic": "LA"},
    **{"kyrgyz republic": "KG", "czech republic": "CZ", "syrian arab republic": "SY"},
    **{"hong kong": "HK", "hong kong sar": "HK", "china p r hong kong": "HK"},
    **{"macao sar": "MO", "china p r macao": "MO", "taiwan province china": "TW"},
    **{"congo democratic republic": "CD", "democratic republic congo": "CD", "myanmar": "MM"},
    **{"brunei darussalam": "BN", "cabo verde": "CV", "swaziland": "SZ", "uk": "GB", "uae": "AE"},
    **{
        "euro area": "EU",
        "eurozone": "EU",
        "emu": "EU",
        "korea democratic people s republic": "KP",
    },
}
_SHORTENED = {"rep": "republic", "dem": "democratic"}
_LONGEST_NAME = 6


def _key(text: str) -> tuple[str, ...]:
    return tuple(word.removesuffix("s") if len(word) > 3 else word for word in words_in(text))


@functools.cache
def country_names() -> dict[str, str]:
    """English names, by ISO's two letters."""
    from babel import Locale

    return {str(code): name for code, name in Locale.parse("en").territories.items()}


@functools.cache
def _tender(country: str) -> list[str]:
    from babel.numbers import get_territory_currencies

    return get_territory_currencies(country)


@functools.cache
def _codes_by_country() -> dict[tuple[str, ...], str]:
    return {_key(name): _tender(code)[0] for code, name in country_names().items() if _tender(code)}


@functools.cache
def _codes_by_name() -> dict[tuple[str, ...], str]:
    from babel import Locale

    in_use = {*_codes_by_country().values(), "CNH", "XDR", "LSL", "NAD", "BTN", "PAB"}
    names = {
        _key(name): code
        for locale in reversed(_LOCALES.split())
        for code, name in Locale.parse(locale).currencies.items()
        if code in in_use
    }
    # People write Danish krona, Botswana pula and Saudi Arabian riyal.
    english = {c: _key(name) for c, name in Locale.parse("en").currencies.items() if c in in_use}
    owners = {name[:-1]: code for code, name in english.items() if name[:-1]}
    owners |= {(*name[:-1], name[-1] + "n"): code for name, code in _codes_by_country().items()}
    loose = {
        (*owner, noun): code
        for owner, code in (owners | _codes_by_country()).items()
        for noun in (*_NOUNS.split(), *english.get(code, ())[-1:])
    }
    phrases = {
        key: code for key, code in (loose | names).items() if key[1:] or not key[0].isascii()
    }
    return phrases | {_key(name): code for name, code in _UNMISTAKABLE.items()}


def with_codes(text: str) -> str:
    """The text in capitals, with each name or sign of a currency replaced by its code."""
    upper = " ".join(text.upper().replace("_", " ").split())
    for pattern, code in _SIGNS.items():
        upper = re.sub(pattern, f" {code} ", upper)
    found = list(re.finditer(r"[^\W\d_]+", upper))
    if all(len(word[0]) <= 3 and word[0] != "YEN" and word[0].isascii() for word in found):
        return " ".join(upper.split())
    words, names, parts, done, at = [word[0] for word in found], _codes_by_name(), [], 0, 0
    while at < len(words):
        for end in range(min(at + _LONGEST_NAME, len(words)), at, -1):
            is_joined = not re.search(r"[/=:]", upper[found[at].start() : found[end - 1].end()])
            if is_joined and (named := names.get(_key(" ".join(words[at:end])))):
                parts += [upper[done : found[at].start()], named]
                done, at = found[end - 1].end(), end - 1
                break
        at += 1
    return " ".join("".join([*parts, upper[done:]]).split())


def code_of_whole(text: str, by_country: bool) -> str | None:
    """The currency of a cell that is only a word such as "dollar", or a country's name."""
    key = _key(text)
    if len(key) == 1 and key[0] in _ALONE:
        return _ALONE[key[0]]
    return _codes_by_country().get(key) if by_country and key and len(text) > 3 else None


def _country_key(text: str) -> str:
    words = (_SHORTENED.get(word, word) for word in words_in(text))
    return " ".join(word for word in words if word not in ("and", "the", "of"))


@functools.cache
def _countries() -> dict[str, str]:
    from babel.core import get_global

    aliases = get_global("territory_aliases")
    long_codes = {code: to[0] for code, to in aliases.items() if len(code) == 3 and code.isalpha()}
    names = {_country_key(name): code for code, name in country_names().items()}
    return names | long_codes | _COUNTRIES


def country_named(text: str) -> str | None:
    """ISO's two letters for "BRA", "BR: Brazil" or "Egypt, Arab Rep."."""
    name = re.sub(r"^[A-Z]{2,3}: ", "", text.strip())
    keys = (name, _country_key(name), _country_key(re.split(r"[,(]", name)[0]))
    return next(filter(None, map(_countries().get, keys)), None)


def national_currencies(country: str) -> list[str]:
    """Those of a country's own. One that only shares a currency, as Germany does, has none."""
    return [code for code in _tender(country) if code[:2] == country]


def own_currency_of(text: str) -> str | None:
    """The national currency of the country that the text names."""
    return next(iter(national_currencies(country_named(text) or "")[-1:]), None)
