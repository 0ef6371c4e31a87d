"""Currency codes and pairs."""

import functools
import re
from typing import NamedTuple

from fxtail.errors import InputError

SUCCESSORS = {
    "ANG": ("XCG", 1.0),
    "AZM": ("AZN", 5e3),
    "BYR": ("BYN", 1e4),
    "GHC": ("GHS", 1e4),
    "MRO": ("MRU", 10.0),
    "MZM": ("MZN", 1e3),
    "ROL": ("RON", 1e4),
    "SLL": ("SLE", 1e3),
    "STD": ("STN", 1e3),
    "TMM": ("TMT", 5e3),
    "TRL": ("TRY", 1e6),
    "VEB": ("VES", 1e8),
    "VEF": ("VES", 1e5),
    "ZMK": ("ZMW", 1e3),
    "ZWL": ("ZWG", 2498.7242),
}
"""A retired code, the code of the same money today, and how many old units make a new one."""

_METALS = "XAG XAU XPD XPT"
_UNITS_OF_ACCOUNT = "BOV CHE CHW CLF COU MXV UYI UYW XAD XDR XSU XUA"
_CRYPTO_ASSETS = "ADA BCH BNB BTC DOT ETH LTC SOL TRX XBT XLM XRP"
_NO_CURRENCIES = frozenset(f"{_METALS} {_UNITS_OF_ACCOUNT} {_CRYPTO_ASSETS}".split())
_WITHOUT_CENTS = "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF".split()  # noqa: SIM905
_WITH_THOUSANDTHS = ("BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND")

_PAIR = re.compile(r"([A-Z]{3})[/_ -]?([A-Z]{3})(?:=X)?")


class Pair(NamedTuple):
    """Its rate is units of `currency` per one `base`."""

    base: str
    currency: str

    def __str__(self) -> str:
        return self.base + self.currency


@functools.cache
def known_codes() -> frozenset[str]:
    """ISO 4217 codes past and present, and a few that markets add, such as CNH."""
    from babel.numbers import list_currencies

    return frozenset(list_currencies()) - {"XXX", "XTS"}


def is_currency(code: str) -> bool:
    """An unknown code is taken for one, so that a new currency is never left out of alerts."""
    return code not in _NO_CURRENCIES


def current_code(code: str) -> str:
    return SUCCESSORS[code][0] if code in SUCCESSORS else code


def unit_size(code: str) -> float:
    """What one unit is worth in today's unit of the same money."""
    return 1 / SUCCESSORS[code][1] if code in SUCCESSORS else 1.0


def parse_code(text: str) -> str:
    code = text.strip().upper()
    if not re.fullmatch("[A-Z]{3}", code):
        raise InputError(f"{text!r} is not a currency code. Give three letters, such as TRY.")
    return current_code(code)


def parse_pair(text: str) -> Pair:
    found = _PAIR.fullmatch(text.strip().upper())
    if not found or found[1] == found[2]:
        raise InputError(
            f"{text!r} is not a pair. Give two different codes, such as USDTRY for lira per dollar."
        )
    return Pair(found[1], found[2])


def parse_unit(text: str) -> tuple[str, float]:
    """From "JPY=100"; or from "100", which holds for any currency, XXX."""
    found = re.fullmatch(
        r"(?:([A-Z]{3}) ?[=:] ?)?(\d*\.?\d+(?:E[-+]?\d\d?)?)", text.strip().upper()
    )
    if not found or not float(found[2]):
        raise InputError(f"{text!r} is not a unit. Give a number such as 100, or JPY=100.")
    return current_code(found[1] or "XXX"), float(found[2])


def minor_digits(code: str) -> int:
    """The decimals of the currency's smallest unit, by ISO 4217: 2 for cents, and 0 for the yen."""
    return 0 if code in _WITHOUT_CENTS else 3 if code in _WITH_THOUSANDTHS else 2
