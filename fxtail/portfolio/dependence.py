"""How the currencies have moved together, though their histories, holidays and fixings differ."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fxtail.arrays import Bools, Dates, Floats
from fxtail.conventions import MAX_GAP_DAYS
from fxtail.models.ensemble.distribution import MEMORY_MOVES, WEIGHT_BY_AGE
from fxtail.quotes.history import History

_MAX_RESIDUAL = 10.0  # as in the ensemble's own tail
_RIDGE = 1e-3
_SETTLED_DAYS = (3, 10)
"""Between sums of so many days, variance grows as if both fixings were at one time."""


@dataclass(frozen=True)
class CommonDays:
    """[day, currency], on one calendar. NaN where a currency lacks a quote at either end."""

    dates: Dates
    moves: Floats
    sigma: Floats
    """For that day's move, as forecast at its start."""

    @property
    def residuals(self) -> Floats:
        return np.asarray((self.moves / self.sigma).clip(-_MAX_RESIDUAL, _MAX_RESIDUAL))


def _calendar(histories: Sequence[History]) -> Dates:
    """The weekdays on which at least half of the currencies that were then alive have a quote."""
    dates, counts = np.unique(np.concatenate([one.dates for one in histories]), return_counts=True)
    alive = sum((dates >= one.dates[0]) & (dates <= one.dates[-1]) for one in histories)
    return np.asarray(dates[(2 * counts >= alive) & np.is_busday(dates)])


def common_days(histories: Sequence[History], sigmas: Sequence[Floats]) -> CommonDays:
    """`sigmas` are the forecasts as of each quote."""
    dates = _calendar(histories)
    moves, sigma = np.empty((2, len(dates) - 1, len(histories)))
    for column, (history, own) in enumerate(zip(histories, sigmas, strict=True)):
        at = np.searchsorted(history.dates, dates).clip(max=len(history) - 1)
        levels = np.where(history.dates[at] == dates, 100 * np.log(history.rates[at]), np.nan)
        moves[:, column] = np.diff(levels)
        sigma[:, column] = own[at[:-1]] * np.sqrt(np.diff(at).clip(min=1))
    is_used = np.diff(dates).astype(np.int64) <= MAX_GAP_DAYS
    is_used &= ~np.isnan(moves + sigma).all(axis=1)
    return CommonDays(dates[1:][is_used], moves[is_used], sigma[is_used])


def age_weights(days: int) -> Floats:
    """Oldest first, for the last so many days or the ensemble's memory if that is shorter."""
    weights = WEIGHT_BY_AGE[: min(days, MEMORY_MOVES)][::-1]
    return np.asarray(weights / weights.sum())


def _slopes(x: Floats, y: Floats, weights: Floats) -> Floats:
    weighted = x.T * weights / weights.sum()
    return np.asarray(np.linalg.solve(weighted @ x + _RIDGE * np.eye(x.shape[1]), weighted @ y))


def _lasting_variance(values: Floats, weights: Floats) -> float:
    """A day's, less what the next days undo. Days that are NaN spoil the sums that they are in."""
    variances = []
    for span in _SETTLED_DAYS:
        sums = np.convolve(values - np.nanmean(values), np.ones(span), "valid")
        is_whole = ~np.isnan(sums)
        if not is_whole.any():
            return np.inf
        variances.append(np.average(sums[is_whole] ** 2, weights=weights[span - 1 :][is_whole]))
    return float(max(np.diff(variances)[0], 0.0) / np.diff(_SETTLED_DAYS)[0])


def _explained(x: Floats, y: Floats, weights: Floats, is_late: bool) -> tuple[Floats, Floats]:
    """The part of y that goes with x, and the rest, which is NaN where y is.

    Fixed at another hour, a day's news is split between two of y's moves. So the slopes on
    yesterday, today and tomorrow are added up, as Dimson (1979) does for thinly traded shares.
    """
    is_seen, lags = ~np.isnan(y), (-1, 0, 1) if is_late else (0,)
    padded = np.pad(x, ((1, 1), (0, 0)))
    wide = np.hstack([padded[1 + lag : 1 + lag + len(x)] for lag in lags])
    slopes = _slopes(wide[is_seen], y[is_seen], weights[is_seen])
    shared, rest = x @ slopes.reshape(len(lags), -1).sum(axis=0), y - wide @ slopes
    if is_late and (daily := np.average(rest[is_seen] ** 2, weights=weights[is_seen])):
        rest *= np.sqrt(min(_lasting_variance(y - shared, weights) / daily, 1.0))
    return shared, rest


def joint_residuals(days: CommonDays, is_late: Bools, rng: np.random.Generator) -> Floats:
    """[day, currency] over the ensemble's memory, with no gaps, as if all were fixed at one time.

    A day that a currency lacks is made up from those with longer histories, plus a leftover of its
    own from another day. Only the ranks are used: the sizes come from each currency's own model.
    """
    weights = age_weights(len(days.dates))
    z = days.residuals[-len(weights) :]
    order = np.lexsort((weights @ np.isnan(z), is_late))
    for done, column in enumerate(order):
        own, is_missing = z[:, column], np.isnan(z[:, column])
        if is_missing.all():
            own[:] = rng.standard_normal(len(z))
        elif is_missing.any() or is_late[column]:
            shared, rest = _explained(z[:, order[:done]], own, weights, is_late[column])
            rest[is_missing] = rng.choice(rest[~is_missing], is_missing.sum())
            own[:] = shared + rest
    return z
