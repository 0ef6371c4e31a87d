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
"""A rate is refused if it differs by more than this factor from the one that is roughly known."""


@dataclass(frozen=True)
class StandIn:
    """A currency that takes the moves of its `anchor`, as a fixed peg or by proxy."""

    code: str
    anchor: str
    rate: float | None
    """Units of `code` per one `anchor`, if the user gave it."""
    is_peg: bool

    @property
    def flag(self) -> str:
        return "--peg" if self.is_peg else "--proxy"

    def words(self, rate: float) -> str:
        """Describe the peg or proxy at `rate` units per anchor."""
        at = f"{rate_text(rate)} per {self.anchor}"
        if self.is_peg:
            return f"{self.code} is taken as fixed at {at}"
        return f"{self.code} moves as its proxy {self.anchor} does, from {at}"

    def checked(self, rate: float, day: np.datetime64) -> float:
        """Return `rate`, or raise InputError if it looks upside down or far from the known one."""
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
    """Parse pegs such as "XOF=655.957 per EUR" and proxies such as "CNH=CNY", keyed by currency."""
    given = [_stand_in(text, True) for text in pegs] + [_stand_in(text, False) for text in proxies]
    by_code = {stand_in.code: stand_in for stand_in in given}
    for stand_in in given:
        if by_code[stand_in.code] != stand_in:
            raise InputError(f"{stand_in.code} has two pegs or proxies. Keep one.")
        if stand_in.anchor in by_code:
            raise InputError(
                f"{stand_in.code} follows {stand_in.anchor}, which follows "
                f"{by_code[stand_in.anchor].anchor}. Let each follow a currency that is quoted."
            )
    return by_code
