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
    """The powers of ten by which the rate is off if a file keeps an old unit under today's code."""
    return {
        round(sign * np.log10(size))
        for sign, code in zip((-1, 1), pair, strict=True)
        for new, size in SUCCESSORS.values()
        if new == code
    }


def _correlation(logs: Floats, known: Floats, lag: int = 0) -> float:
    """The correlation of two series' moves, or 0 if those are too few or too small to tell."""
    ours, theirs = np.diff(logs), np.diff(known)
    if lag > 0:
        ours, theirs = ours[lag:], theirs[:-lag]
    elif lag < 0:
        ours, theirs = ours[:lag], theirs[-lag:]
    # Clipped, so that one misprint does not decide.
    ours, theirs = (moves.clip(*np.quantile(moves, [0.05, 0.95])) for moves in (ours, theirs))
    is_telling = len(ours) >= _LEAST_MOVES and min(ours.std(), theirs.std()) > 5e-4
    return float(np.corrcoef(ours, theirs)[0, 1]) if is_telling else 0.0


def _lag(logs: Floats, known: Floats) -> int:
    logs, known = logs[-500:], known[-500:]
    if len(logs) <= _LEAST_MOVES + _MOST_LAG or _correlation(logs, known) > 0.3:
        return 0
    fits = {lag: _correlation(logs, known, lag) for lag in range(-_MOST_LAG, _MOST_LAG + 1)}
    best = max(fits, key=lambda lag: fits[lag])
    return best if fits[best] > 0.65 else 0


def _fit(logs: Floats, known: Floats) -> tuple[float, int]:
    """The misfit on four days in five, whatever unit each is in, and the latest days' zeros."""
    zeros = np.rint((logs - known) / _TEN)
    misfit = np.quantile(np.abs(logs - known - zeros * _TEN), 0.8)
    return float(misfit), int(np.sort(zeros[-_LATEST_DAYS:])[min(len(zeros), _LATEST_DAYS) // 2])


def _exactly(logs: Floats, known: Floats, pair: Pair, name: str) -> Comparison | None:
    """The verdict if the logarithms match known ones, turned or in another unit; otherwise None."""
    (misfit, zeros), (flipped_misfit, flipped_zeros) = _fit(logs, known), _fit(logs, -known)
    together = _correlation(logs[-500:], known[-500:]) if len(logs) > _LEAST_MOVES else 0.0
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
        return Comparison(False, zeros, name, is_exact=True, misfit=misfit, lag=_lag(logs, known))
    return None


def _roughly(rate: float, known: float, pair: Pair) -> Comparison:
    """The verdict on a typical log rate. One that is a few times too high may be a collapse."""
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
    """The verdict against known rates on the same days, or else against the pair's usual size."""
    usable = np.flatnonzero(np.isfinite(rates) & (rates > 0) & ~np.isnat(days))
    days, first = np.unique(days[usable].astype("datetime64[D]"), return_index=True)
    logs, known = np.log(rates[usable][first]), reference.of(pair, days)
    is_quoted, is_rough = ~np.isnan(known.quoted), ~np.isnan(known.rough)
    ours, theirs = logs[is_quoted], known.quoted[is_quoted]
    if len(ours) and (verdict := _exactly(ours, theirs, pair, known.name)):
        return verdict
    if not is_rough.any():
        return Comparison()
    rate, usual = (float(np.median(side[is_rough][-_LATEST_DAYS:])) for side in (logs, known.rough))
    verdict = _roughly(rate, usual, pair)
    off = float(np.median(ours - theirs)) if len(ours) else 0.0
    if verdict.is_as_read and abs(off) > _APART and round(off / _TEN) not in _old_zeros(pair):
        return Comparison(by=known.name, ratio=float(np.exp(off)))
    return verdict


Verdict = Comparison  # its released name
