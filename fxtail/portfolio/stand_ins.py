"""Currencies that are measured by another's quotes: fixed pegs, and proxies."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fxtail.conventions import rate_text
from fxtail.errors import InputError
from fxtail.quotes.currencies import Pair, parse_code
from fxtail.quotes.reference import Reference

_WORDS = r"[A-Z]{3}|\d*\.?\d+"
_FILLERS = r"\b(?:PER|TO|AT)\b|[\s=:@]"
_FAR_OFF = 4.0
"""Times the rate that is roughly known."""


@dataclass(frozen=True)
class StandIn:
    code: str
    anchor: str
    rate: float | None
    """Units of `code` per one `anchor`, if the user gave it."""
    is_peg: bool

    @property
    def flag(self) -> str:
        return "--peg" if self.is_peg else "--proxy"

    def words(self, rate: float) -> str:
        at = f"{rate_text(rate)} per {self.anchor}"
        if self.is_peg:
            return f"{self.code} is taken as fixed at {at}"
        return f"{self.code} moves as its proxy {self.anchor} does, from {at}"

    def checked(self, rate: float, day: np.datetime64) -> float:
        """A rate that is upside down, or at par by mistake, would misvalue the position."""
        known = Reference().of(Pair(self.anchor, self.code), np.array([day]))
        usual, given = float(known.rough[0]), np.log(rate)
        is_inverse = abs(given + usual) < abs(given - usual) - 1
        if is_inverse or abs(given - usual) > np.log(_FAR_OFF):
            raise InputError(
                f"One {self.anchor} buys roughly {rate_text(float(f'{np.exp(usual):.2g}'))} "
                f"{self.code}, not {rate_text(rate)}. Give today's rate, as in {self.flag} "
                f'"{self.code}=RATE per {self.anchor}".'
            )
        return rate


def _stand_in(text: str, is_peg: bool) -> StandIn:
    bare = re.sub(_FILLERS, " ", text.upper())
    words = re.findall(_WORDS, bare)
    codes, rates = [w for w in words if w.isalpha()], [float(w) for w in words if not w.isalpha()]
    if words != bare.split() or len(set(codes)) != 2 or len(words) > 3 or 0 in rates:
        example = '"XOF=655.957 per EUR"' if is_peg else '"CNH=CNY", or "VND=780 per THB"'
        raise InputError(
            f"{text!r} is not a {'peg' if is_peg else 'proxy'}. Write it as {example}."
        )
    return StandIn(parse_code(codes[0]), parse_code(codes[-1]), min(rates, default=None), is_peg)


def parse_stand_ins(pegs: Sequence[str], proxies: Sequence[str]) -> Mapping[str, StandIn]:
    given = [_stand_in(text, True) for text in pegs] + [_stand_in(text, False) for text in proxies]
    found = {one.code: one for one in given}
    for one in given:
        if found[one.code] != one:
            raise InputError(f"{one.code} has two pegs or proxies. Keep one.")
        if one.anchor in found:
            raise InputError(
                f"{one.code} follows {one.anchor}, which follows {found[one.anchor].anchor}. Let "
                "each follow a currency that is quoted."
            )
    return found
