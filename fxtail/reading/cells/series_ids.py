"""Publishers' series ids, which name a pair and its direction beyond doubt."""

import re
from collections.abc import Callable

from fxtail.quotes.currencies import Pair

# The Federal Reserve's own country codes: CH is China, SZ Switzerland and SF South Africa.
_FED_COUNTRIES = {
    **{"AL": "AUD", "BZ": "BRL", "CA": "CAD", "CH": "CNY", "DN": "DKK", "EU": "EUR"},
    **{"HK": "HKD", "IN": "INR", "JA": "JPY", "JP": "JPY", "KO": "KRW", "MA": "MYR"},
    **{"MX": "MXN", "NO": "NOK", "NZ": "NZD", "SD": "SEK", "SF": "ZAR", "SI": "SGD"},
    **{"SL": "LKR", "SZ": "CHF", "TA": "TWD", "TH": "THB", "UK": "GBP", "US": "USD"},
    **{"VE": "VES", "VES": "VES", "VZ": "VES"},
}


def _fed(base: str, currency: str) -> Pair:
    return Pair(_FED_COUNTRIES.get(base, ""), _FED_COUNTRIES.get(currency, ""))


# A pattern, the source that it implies, and the pair that its groups name.
_RULES: tuple[tuple[str, str | None, Callable[..., Pair]], ...] = (
    (r"\bD?EX(\w\w)(\w\w)\b", "h10", lambda currency, base: _fed(base, currency)),
    (r"\bRXI\$US_N\.\w\.(\w+)", "h10", lambda country: _fed(country, "US")),
    (r"\bRXI_N\.\w\.(\w+)", "h10", lambda country: _fed("US", country)),
    (r"\bEXR\.\w\.(\w{3})\.(\w{3})\.SP00", "ecb", lambda currency, base: Pair(base, currency)),
    (r"\bBBEX3\.\w\.(\w{3})\.(\w{3})\.", "bundesbank", lambda currency, base: Pair(base, currency)),
    (r"\bTP[ ._]DK[ ._]([A-Z]{3})[ ._][AS](?:\b|_)", "tcmb", lambda base: Pair(base, "TRY")),
    (r"^A\$1 ?= ?([A-Z]{3})$", "rba", lambda currency: Pair("AUD", currency)),
    (r"^D:[A-Z]{2}:([A-Z]{3}):[AE]$", None, lambda currency: Pair("USD", currency)),  # the BIS's
    (r"^FX([A-Z]{3})CAD$", "boc", lambda base: Pair(base, "CAD")),
    (r"\b([A-Z]{3})?([A-Z]{3})=X\b", None, lambda base, currency: Pair(base or "USD", currency)),
)


def identify(text: str) -> tuple[Pair, str | None] | None:
    """The pair of a series id in the text, and the source that it implies."""
    for pattern, source, pair_of in _RULES:
        if (found := re.search(pattern, text.upper())) and all(pair := pair_of(*found.groups())):
            return pair, source
    return None


def is_ecb_header(codes: list[str]) -> bool:
    """The ECB's files name no base, but list their currencies in an order of their own."""
    in_order = "USD JPY CZK DKK GBP HUF PLN SEK CHF NOK AUD CAD ZAR".split()  # noqa: SIM905
    return "EUR" not in codes and [code for code in codes if code in in_order] == in_order
