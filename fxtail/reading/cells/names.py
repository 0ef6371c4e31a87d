"""Currencies by the names and signs that people use."""

import functools
import re

from fxtail.reading.cells.words import words_in

_LOCALES = (
    "en",
    "de",
    "fr",
    "es",
    "pt",
    "it",
    "tr",
    "ru",
    "pl",
    "nl",
    "cs",
    "id",
    "zh",
    "ja",
    "ko",
)
_SIGNS = {
    r"\bU\.? ?S\.? ?(?:DOLLARS?\b|\$)": "USD",
    r"\bEUROS?\b|€": "EUR",
    r"(?:\bUK ?)?£": "GBP",
    **{
        rf"(?<![A-Z.]){letters} ?\$": code
        for letters, code in {
            "S": "SGD",
            "HK": "HKD",
            "AU?": "AUD",
            "CA?N?": "CAD",
            "NZ": "NZD",
            "R": "BRL",
            "NT": "TWD",
        }.items()
    },
}
_UNMISTAKABLE = {
    **{"yen": "JPY", "yuan": "CNY", "renminbi": "CNY", "sterling": "GBP", "rand": "ZAR"},
    **{"baht": "THB", "ringgit": "MYR", "rupiah": "IDR", "zloty": "PLN", "forint": "HUF"},
    **{"naira": "NGN", "hryvnia": "UAH", "tenge": "KZT", "shekel": "ILS", "taka": "BDT"},
    **{"pound sterling": "GBP", "uk pound": "GBP", "gb pound": "GBP", "korean won": "KRW"},
    **{"korea won": "KRW"},
    **{"uae dirham": "AED", "special drawing right": "XDR", "american dollar": "USD"},
    **{"offshore yuan": "CNH", "offshore renminbi": "CNH", "offshore chinese yuan": "CNH"},
}
_ALONE = {
    **{"dollar": "USD", "dolar": "USD", "won": "KRW", "korea": "KRW", "人民币": "CNY"},
    **{"米ドル": "USD", "港币": "HKD", "港元": "HKD", "澳元": "AUD", "加元": "CAD"},
}
_NOUNS = """dollar pound franc krona krone kroner kronor crown koruna peso rupee dinar dirham riyal rial
    real lira shilling ruble rouble won leu lev sol dong sheqel"""
_LONGEST_NAME = 6


def _key(text: str) -> tuple[str, ...]:
    return tuple(word.removesuffix("s") if len(word) > 3 else word for word in words_in(text))


@functools.cache
def _currencies_by_land() -> dict[tuple[str, ...], str]:
    from babel import Locale
    from babel.numbers import get_territory_currencies

    lands = Locale.parse("en").territories.items()
    found = ((name, get_territory_currencies(str(land))) for land, name in lands)
    return {_key(name): codes[0] for name, codes in found if codes}


@functools.cache
def _codes_by_name() -> dict[tuple[str, ...], str]:
    from babel import Locale

    lands = _currencies_by_land()
    in_use = {*lands.values(), "CNH", "XDR", "LSL", "NAD", "BTN", "PAB"}
    names = {
        _key(name): code
        for locale in reversed(_LOCALES)
        for code, name in Locale.parse(locale).currencies.items()
        if code in in_use
    }
    # People write Danish krona, Singapore dollars and Mexico peso.
    english = {_key(name): code for code, name in Locale.parse("en").currencies.items()}
    owners = {name[:-1]: code for name, code in english.items() if code in in_use and name[:-1]}
    loose = {
        (*owner, noun): code for owner, code in (owners | lands).items() for noun in _NOUNS.split()
    }
    several = {
        name: code
        for name, code in (loose | names).items()
        if len(name) > 1 or not name[0].isascii()
    }
    return several | {_key(name): code for name, code in _UNMISTAKABLE.items()}


def with_codes(text: str) -> str:
    """In capitals, with each name or sign of a currency replaced by its code."""
    upper = " ".join(text.upper().replace("_", " ").split())
    for pattern, code in _SIGNS.items():
        upper = re.sub(pattern, f" {code} ", upper)
    found = list(re.finditer(r"[^\W\d_]+", upper))
    if all(len(word[0]) <= 3 and word[0] != "YEN" and word[0].isascii() for word in found):
        return " ".join(upper.split())
    words, names, parts, done, at = [w[0] for w in found], _codes_by_name(), [], 0, 0
    while at < len(words):
        for end in range(min(at + _LONGEST_NAME, len(words)), at, -1):
            is_joined = not re.search(r"[/=:]", upper[found[at].start() : found[end - 1].end()])
            if is_joined and (named := names.get(_key(" ".join(words[at:end])))):
                parts += [upper[done : found[at].start()], named]
                done, at = found[end - 1].end(), end - 1
                break
        at += 1
    return " ".join("".join([*parts, upper[done:]]).split())


def code_of_whole(text: str, by_land: bool) -> str | None:
    """For a cell that is nothing but a name, which would be too common a word inside a phrase."""
    key = _key(text)
    if len(key) == 1 and key[0] in _ALONE:
        return _ALONE[key[0]]
    return _currencies_by_land().get(key) if by_land and key and len(text) > 3 else None
