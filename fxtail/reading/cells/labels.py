"""What a header, a title or a cell says about currencies."""

import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

from fxtail.quotes.currencies import Pair, known_codes
from fxtail.reading.cells.names import code_of_whole, with_codes
from fxtail.reading.cells.numbers import POWER_OF_TEN, power_of_ten
from fxtail.reading.cells.series_ids import identify

_ALIASES = {"SDR": "XDR", "RMB": "CNY", "YTL": "TRY", "NTD": "TWD"}
_ALSO_WORDS = frozenset(
    ["ALL", "TOP", "TRY", "PEN", "CUP", "MAD", "BOB", "GEL", "MOP", "SOS", "PER"]
)
_CODE, _AMOUNT = r"(?<![A-Z])([A-Z]{3})(?![A-Z])", r"(?:(10*|ONE) ?)?"
_PHRASES = (
    (rf"{_AMOUNT}{_CODE} ?(?:1 ?)?= ?(?:\.+|…|X|\?)? ?{_CODE}", (1, 2)),
    (rf"{_CODE}\W* ?(?:PER|FOR|POR|PRO|JE|POUR) {_AMOUNT}(?:UNITS? (?:OF )?)?{_CODE}", (2, 0)),
    (rf"(10*) ?{_CODE} IN {_CODE}", (1, 2)),
    (rf"{_CODE} INTO {_AMOUNT}{_CODE}", (2, 0)),
)
_BASE_PHRASE = (
    rf"(?:\bPER |\bFOR (?=1|ONE)|\bJE |\bPOR |\bBASE(?: CURRENCY)?\W+)(?:1 ?|ONE )?{_CODE}"
    rf"|\b1 ?{_CODE} ?=|{_CODE} ?1 ?="
)


class Certainty(IntEnum):
    CODE = 1
    """One currency; the other, and the direction, must come from elsewhere."""
    PAIR = 2
    """Two codes, taken in the market's order, which not everybody follows."""
    STATED = 3
    """The direction is spelled out, or belongs to a publisher's id."""


@dataclass(frozen=True)
class Label:
    certainty: Certainty
    base: str
    currency: str
    amount: float = 1.0
    """The quote is for this many units."""
    source: str | None = None
    is_loose: bool = False
    """Whether its words are used for either direction, as "to" is."""

    @property
    def pair(self) -> Pair:
        return Pair(self.base, self.currency)


def _code(text: str) -> str | None:
    code = _ALIASES.get(text, text)
    return code if code in known_codes() else None


def _normal(text: str) -> str:
    # A terminal's ticker ends in a source of prices, one of which is spelled as the lev's code.
    text = re.sub(r"(?i)(?<=[A-Z]{3}) (?:[A-Z]\w{2,3} )?Curncy\b", "", text)
    return with_codes(re.sub(r"^([A-Z]{3})(?=[A-Z][a-z]{2})", r"\1 ", text))  # as in USDVenta


def _amount(text: str | None) -> float:
    return power_of_ten(text or "") or 1.0


def _stated(text: str) -> Label | None:
    if identified := identify(text):
        base, currency = map(_code, identified[0])
        if base and currency and base != currency:
            return Label(Certainty.STATED, base, currency, source=identified[1])
    for pattern, (base_at, currency_at) in _PHRASES:
        if found := re.search(pattern, _normal(text)):
            groups = found.groups()
            base, currency = _code(groups[base_at]), _code(groups[currency_at])
            if base and currency and base != currency:
                return Label(Certainty.STATED, base, currency, _amount(groups[base_at - 1]))
    return None


def _paired(text: str) -> Label | None:
    pattern = (
        rf"(?=(?<![A-Z0-9]){_AMOUNT}([A-Z]{{3}})(?: ?[/.:-]? ?| TO ){_AMOUNT}([A-Z]{{3}})(?![A-Z]))"
    )
    for amount, first, other_amount, second in re.findall(pattern, _normal(text)):
        base, currency = _code(first), _code(second)
        if not base or not currency or base == currency or "ALL " + second in _normal(text):
            continue
        if other_amount:  # as in PLN/100 JPY, where the stroke means "per"
            return Label(Certainty.STATED, currency, base, _amount(other_amount))
        is_loose = f"{first} TO " in _normal(text)
        return Label(Certainty.PAIR, base, currency, _amount(amount), is_loose=is_loose)
    return None


def codes_in(text: str) -> set[str]:
    """The currencies that the text names. A code that is also a word counts only in capitals."""
    normal = _normal(text)
    is_alone = re.fullmatch(rf"\W*{_AMOUNT}[A-Z]{{3}}\W*\d*\W*", normal) is not None
    return {
        code
        for word in re.findall(_CODE, normal)
        if (code := _code(word))
        and (is_alone or word not in _ALSO_WORDS or word in text or word not in text.upper())
    }


def _single(text: str, by_country: bool) -> Label | None:
    normal, codes = _normal(text), codes_in(text)
    codes = codes or set(filter(None, [code_of_whole(text, by_country)]))
    if len(codes) != 1:
        return None
    amount = re.search(r"(?<![\d.,])(10+|1(?:[,.' ]000)+)(?![\d.,])", normal)
    return Label(Certainty.CODE, "", codes.pop(), _amount(amount and amount[1]))


@functools.lru_cache(maxsize=4096)
def read_label(text: str, by_country: bool = True) -> Label | None:
    """The currency or pair that the text names. `by_country` lets a country stand for its currency."""
    if len(text) > 300 or not re.search(r"[^\W\d]", text):
        return None
    return _stated(text) or _paired(text) or _single(text, by_country)


def amount_in_name(text: str) -> float:
    """The 100 of "Yen (100)" or "100 Dong", also if the currency is not known. Otherwise 1."""
    if label := read_label(text):
        return label.amount
    found = re.search(rf"(?:^|\((?:per |x ?)?)({POWER_OF_TEN})(?:\)| \D+$)", text)
    return _amount(found and found[1])


def best_label(texts: Iterable[str], by_country: bool = True) -> Label | None:
    """The most certain of the texts' labels; among equals, the first."""
    labels = filter(None, (read_label(text, by_country) for text in texts))
    return max(labels, key=lambda label: (label.certainty, bool(label.source)), default=None)


def stated_base(texts: Iterable[str]) -> str | None:
    """The base in words such as "units per US dollar" or "amount for 1 Euro", if all agree."""
    found = {
        _code("".join(groups))
        for text in texts
        for groups in re.findall(_BASE_PHRASE, _normal(text[:300]))
    } - {None}
    return found.pop() if len(found) == 1 else None
