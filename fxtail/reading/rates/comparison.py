"""How a series, as it was read, stands against what is known of it."""

from dataclasses import dataclass

import numpy as np

from fxtail.arrays import Dates, Floats
from fxtail.quotes.currencies import SUCCESSORS, Pair
from fxtail.quotes.reference import Reference

_TEN = np.log(10)
_CLOSE, _ROUGHLY, _USUAL, _FAR = 0.06, np.log(2.2), np.log(3), np.log(10)
_TIGHT, _APART, _UNUSUAL = 0.012, np.log(1.5), np.log(6)
_LEAST_MOVES, _LATEST_DAYS, _MOST_LAG = 40, 20, 10


@dataclass(frozen=True)
class Comparison:
    """The right rate is (rate / 10^zeros), or its reciprocal if `is_flipped`."""

    is_flipped: bool = False
    zeros: int = 0
    by: str = ""
    """What vouches for that; empty if nothing does."""
    is_exact: bool = False
    ratio: float = 1.0
    """To the known rate, where it is far off and nothing explains that."""
    lag: int = 0
    """How many quotes late its moves come."""
    has_usual_size: bool = False
    """Then its unit is right, even if nothing vouches for its direction."""
    misfit: float = 0.0
    """In logarithms, if it `is_exact`."""
    rival_zeros: int = 0
    """A unit that would explain the size as well as the flip does."""

    @property
    def is_as_read(self) -> bool:
        return not self.is_flipped and not self.zeros


def _old_zeros(pair: Pair) -> set[int]:
    """A file may keep a currency's old unit under today's code."""
    return {
        round(sign * np.log10(size))
        for sign, code in zip((-1, 1), pair, strict=True)
        for new, size in SUCCESSORS.values()
        if new == code
    }


def _correlation(own: Floats, known: Floats, lag: int = 0) -> float:
    """That of two series' moves, clipped so that one misprint does not decide."""
    a, b = np.diff(own), np.diff(known)
    a, b = (a[lag:], b[: len(b) - lag]) if lag >= 0 else (a[:lag], b[-lag:])
    a, b = (moves.clip(*np.quantile(moves, [0.05, 0.95])) for moves in (a, b))
    is_telling = len(a) >= _LEAST_MOVES and min(a.std(), b.std()) > 5e-4
    return float(np.corrcoef(a, b)[0, 1]) if is_telling else 0.0


def _lag(own: Floats, known: Floats) -> int:
    own, known = own[-500:], known[-500:]
    if len(own) <= _LEAST_MOVES + _MOST_LAG or _correlation(own, known) > 0.3:
        return 0
    fits = {lag: _correlation(own, known, lag) for lag in range(-_MOST_LAG, _MOST_LAG + 1)}
    best = max(fits, key=lambda lag: fits[lag])
    return best if fits[best] > 0.65 else 0


def _fit(own: Floats, known: Floats) -> tuple[float, int]:
    """The misfit on four days in five, whatever unit each is in, and the latest days' zeros."""
    zeros = np.rint((own - known) / _TEN)
    misfit = np.quantile(np.abs(own - known - zeros * _TEN), 0.8)
    return float(misfit), int(np.sort(zeros[-_LATEST_DAYS:])[min(len(zeros), _LATEST_DAYS) // 2])


def _exactly(own: Floats, known: Floats, pair: Pair, name: str) -> Comparison | None:
    (misfit, zeros), (flipped_misfit, flipped_zeros) = _fit(own, known), _fit(own, -known)
    together = _correlation(own[-500:], known[-500:]) if len(own) > _LEAST_MOVES else 0.0
    if flipped_misfit < _CLOSE:
        # Near parity, or near the root of ten, both ways fit. The moves or a clear margin decide.
        is_plainer = abs(flipped_zeros) < abs(zeros) and flipped_misfit < misfit + 0.02
        is_closer = misfit > 2 * flipped_misfit + 0.02 and abs(flipped_zeros) <= abs(zeros)
        is_better = misfit > _CLOSE or is_plainer or is_closer
        is_usual_unit = not flipped_zeros or (2 <= flipped_zeros <= 4 and flipped_misfit < _TIGHT)
        if together < -0.3 or (together < 0.3 and is_better and is_usual_unit):
            return Comparison(True, flipped_zeros, name, is_exact=True, misfit=flipped_misfit)
    if misfit < _CLOSE:
        zeros = 0 if zeros in _old_zeros(pair) else zeros
        return Comparison(False, zeros, name, is_exact=True, misfit=misfit, lag=_lag(own, known))
    return None


def _roughly(rate: float, known: float, pair: Pair) -> Comparison:
    """In logarithms. A rate that is only some times too high may be a collapse, and stands."""
    off, by = rate - known, "its usual size"
    zeros = round(off / _TEN)
    if abs(off) < _USUAL:
        return Comparison(by=by if abs(rate + known) > _USUAL else "", has_usual_size=True)
    is_unit = (zeros >= 2 or zeros == -3) and abs(off - zeros * _TEN) < _ROUGHLY
    if abs(off) > _FAR and abs(rate + known) < _USUAL:
        return Comparison(True, 0, by, rival_zeros=zeros if is_unit and zeros in (2, 3) else 0)
    if zeros in _old_zeros(pair) or abs(off) < _UNUSUAL:
        return Comparison()
    return Comparison(False, zeros, by) if is_unit else Comparison(ratio=float(np.exp(off)))


def compare(pair: Pair, days: Dates, rates: Floats, reference: Reference) -> Comparison:
    """Against known rates on the same days; or else against the currencies' usual size."""
    usable = np.flatnonzero(np.isfinite(rates) & (rates > 0) & ~np.isnat(days))
    days, first = np.unique(days[usable].astype("datetime64[D]"), return_index=True)
    own, known = np.log(rates[usable][first]), reference.of(pair, days)
    is_quoted, is_rough = ~np.isnan(known.quoted), ~np.isnan(known.rough)
    if is_quoted.any() and (
        found := _exactly(own[is_quoted], known.quoted[is_quoted], pair, known.name)
    ):
        return found
    if not is_rough.any():
        return Comparison()
    latest = (float(np.median(logs[is_rough][-_LATEST_DAYS:])) for logs in (own, known.rough))
    found = _roughly(next(latest), next(latest), pair)
    off = float(np.median((own - known.quoted)[is_quoted])) if is_quoted.any() else 0.0
    if found.is_as_read and abs(off) > _APART and round(off / _TEN) not in _old_zeros(pair):
        return Comparison(by=known.name, ratio=float(np.exp(off)))
    return found


Verdict = Comparison  # its released name
