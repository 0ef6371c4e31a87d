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
    """Moves and volatilities on one calendar, as [day, currency] in log percent.

    A move is NaN where the currency lacks a quote at either end of the day.
    """

    dates: Dates
    moves: Floats
    sigma: Floats
    """The volatility of each day's move, as forecast at its start."""

    @property
    def residuals(self) -> Floats:
        """Each move over its volatility, capped at 10 either way."""
        return np.asarray((self.moves / self.sigma).clip(-_MAX_RESIDUAL, _MAX_RESIDUAL))


def _calendar(histories: Sequence[History]) -> Dates:
    """The weekdays on which at least half of the currencies that were then alive have a quote."""
    dates, counts = np.unique(
        np.concatenate([history.dates for history in histories]), return_counts=True
    )
    alive = sum((dates >= history.dates[0]) & (dates <= history.dates[-1]) for history in histories)
    return np.asarray(dates[(2 * counts >= alive) & np.is_busday(dates)])


def common_days(histories: Sequence[History], sigmas: Sequence[Floats]) -> CommonDays:
    """Put the series on one calendar. `sigmas` has each one's volatility forecast as of each quote."""
    dates = _calendar(histories)
    moves, sigma = np.empty((2, len(dates) - 1, len(histories)))
    for column, (history, forecasts) in enumerate(zip(histories, sigmas, strict=True)):
        at = np.searchsorted(history.dates, dates).clip(max=len(history) - 1)
        levels = np.where(history.dates[at] == dates, 100 * np.log(history.rates[at]), np.nan)
        moves[:, column] = np.diff(levels)
        sigma[:, column] = forecasts[at[:-1]] * np.sqrt(np.diff(at).clip(min=1))
    is_used = np.diff(dates).astype(np.int64) <= MAX_GAP_DAYS
    is_used &= ~np.isnan(moves + sigma).all(axis=1)
    return CommonDays(dates[1:][is_used], moves[is_used], sigma[is_used])


def age_weights(days: int) -> Floats:
    """Return weights that sum to 1, oldest first, for `days` days or at most the ensemble's memory."""
    weights = WEIGHT_BY_AGE[: min(days, MEMORY_MOVES)][::-1]
    return np.asarray(weights / weights.sum())


def _slopes(x: Floats, y: Floats, weights: Floats) -> Floats:
    weighted = x.T * weights / weights.sum()
    return np.asarray(np.linalg.solve(weighted @ x + _RIDGE * np.eye(x.shape[1]), weighted @ y))


def _lasting_variance(values: Floats, weights: Floats) -> float:
    """Return a day's variance less what the next days undo. Sums that include a NaN are left out."""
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
    """Return gapless residuals as [day, currency], as if all currencies were fixed at one time.

    They span the ensemble's memory. `is_late` marks the currencies that are fixed at another hour.
    A day that a currency lacks is made up from those with longer histories, plus a leftover of its
    own from another day. Only the ranks are used: the sizes come from each currency's own model.
    """
    weights = age_weights(len(days.dates))
    z = days.residuals[-len(weights) :]
    order = np.lexsort((weights @ np.isnan(z), is_late))
    for done, column in enumerate(order):
        residuals, is_missing = z[:, column], np.isnan(z[:, column])
        if is_missing.all():
            residuals[:] = rng.standard_normal(len(z))
        elif is_missing.any() or is_late[column]:
            shared, rest = _explained(z[:, order[:done]], residuals, weights, is_late[column])
            rest[is_missing] = rng.choice(rest[~is_missing], is_missing.sum())
            residuals[:] = shared + rest
    return z
