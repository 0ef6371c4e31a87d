"""Split each move into what the base's own move explains, and the rest. No day sees a later one."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from fxtail.arrays import Bools, Dates, Floats, Ints
from fxtail.quotes.anchoring import ANCHORS
from fxtail.quotes.currencies import is_currency
from fxtail.quotes.history import History
from fxtail.quotes.regimes import MANAGED_MOVE

LEAST_CURRENCIES = 5
_SIZE_DECAY, _SLOPE_DECAY = 0.5 ** (1 / 40), 0.5 ** (1 / 125)
_TIED_SHARE = 0.2
"""A currency is tied to an anchor if their cross moves less than this share of what it does."""
_LARGEST_SIZES, _STEEPEST, _PRIOR_VARIANCE = 4.0, 2.0, 0.25
"""A move counts towards a slope up to so many usual sizes. The first slope is 1, worth a few days."""


def _decayed_sums(values: Floats, decay: float) -> Floats:
    return np.asarray(lfilter([1.0], [1.0, -decay], values, axis=-1))


def _usual_sizes(moves: Floats) -> Floats:
    """Return the weighted mean size of the moves up to each day; NaN before the first."""
    sums, counts = (
        _decayed_sums(x, _SIZE_DECAY)
        for x in (np.nan_to_num(np.abs(moves)), ~np.isnan(moves) * 1.0)
    )
    return np.divide(sums, counts, np.full_like(sums, np.nan), where=counts > 0)


def _is_floating(moves: Floats, sizes: Floats, codes: list[str]) -> Bools:
    """Mark [currency, day] where it moves freely, against the base and against each anchor.

    A peg would water the common move down, or count its anchor's move again. An unchanged quote is
    most often a stale one.
    """
    is_floating = (sizes >= MANAGED_MOVE) & (np.nan_to_num(moves) != 0)
    is_floating &= np.array(list(map(is_currency, codes)))[:, None]
    for anchor in (codes.index(code) for code in ANCHORS if code in codes):
        is_tied = _usual_sizes(moves - moves[anchor]) < _TIED_SHARE * sizes
        is_tied[anchor] = False
        is_floating &= ~is_tied
    return np.asarray(is_floating)


def _middle_means(moves: Floats, counts: Ints) -> Floats:
    """Return each day's mean without its highest and lowest quarter, which no collapse can move."""
    sums = np.vstack([np.zeros(len(counts)), np.nancumsum(np.sort(moves, axis=0), axis=0)])
    days, cut = np.arange(len(counts)), counts // 4
    means = (sums[counts - cut, days] - sums[cut, days]) / np.maximum(counts - 2 * cut, 1)
    return np.where(counts >= LEAST_CURRENCIES, means, np.nan)


def _explained(moves: Floats, sizes: Floats, common: Floats) -> Floats:
    """Return the common move times one currency's slope on it, over the quotes before each."""
    is_known = ~np.isnan(moves) & ~np.isnan(common)
    x, bound = np.where(is_known, common, 0.0), _LARGEST_SIZES * sizes
    y = np.where(is_known, moves.clip(-bound, bound), 0.0)
    products, squares = (
        _decayed_sums(np.append(_PRIOR_VARIANCE, terms[:-1]), _SLOPE_DECAY)
        for terms in (x * y, x * x)
    )
    return np.where(is_known, (products / squares).clip(0, _STEEPEST) * x, np.nan)


@dataclass(frozen=True)
class MarketSplit:
    """One source's moves against one base, in log percent."""

    dates: Dates
    common: Floats
    """The base's rise on each day. It is NaN if fewer than `LEAST_CURRENCIES` float."""
    floating: Ints
    """How many currencies that rests on."""
    explained: dict[str, Floats]
    """For each quote of each currency, the part of its move that the common one explains."""


def split_moves(histories: Mapping[str, History]) -> MarketSplit:
    """`histories` are by currency, against one base."""
    codes = sorted(histories)
    dates = np.unique(np.concatenate([histories[code].dates for code in codes]))
    places = [np.searchsorted(dates, histories[code].dates) for code in codes]
    moves = np.full((len(codes), len(dates)), np.nan)
    for row, (code, at) in enumerate(zip(codes, places, strict=True)):
        moves[row, at] = histories[code].moves
    sizes = _usual_sizes(moves)
    is_floating = _is_floating(moves, sizes, codes)
    counts = is_floating.sum(axis=0)
    common = _middle_means(np.where(is_floating, moves, np.nan), counts)
    level, explained = np.nancumsum(common), {}
    for row, (code, at) in enumerate(zip(codes, places, strict=True)):
        # After a holiday of its own, a currency catches up with the days that it missed.
        missed = np.append(0.0, level[at[1:] - 1] - level[at[:-1]])
        explained[code] = _explained(moves[row, at], sizes[row, at], common[at] + missed)
    return MarketSplit(dates, common, counts, explained)
