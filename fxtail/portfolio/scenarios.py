"""Possible moves: past days' residuals, all currencies together, through each one's own model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from fxtail.arrays import Dates, Floats
from fxtail.conventions import MAX_GAP_DAYS
from fxtail.history import History
from fxtail.long_run import MONTH_DAYS
from fxtail.models.ensemble.distribution import MEMORY_MOVES, WEIGHT_BY_AGE
from fxtail.models.ensemble.forces import TOGETHER
from fxtail.models.outlook import Outlook
from fxtail.models.shocks import FORCES, Shocks, deal, strata

_MAX_RESIDUAL = 10.0  # as in the ensemble's own tail; what lies beyond is for the stress tests


@dataclass(frozen=True)
class Currency:
    history: History
    sigma: Floats
    """The ensemble's forecast as of each quote; NaN before it has one."""
    outlook: Outlook


@dataclass(frozen=True)
class CommonDays:
    """[day, currency], between the dates on which every currency has a quote."""

    dates: Dates
    moves: Floats
    sigma: Floats
    """For that day's move, as forecast at its start."""

    @property
    def residuals(self) -> Floats:
        return np.asarray((self.moves / self.sigma).clip(-_MAX_RESIDUAL, _MAX_RESIDUAL))


def common_days(currencies: Mapping[str, Currency]) -> CommonDays:
    """Over a holiday in one market, every currency's move spans it, so that none is a day out."""
    dates = reduce(np.intersect1d, (one.history.dates for one in currencies.values()))
    moves, sigma = np.empty((2, max(len(dates) - 1, 0), len(currencies)))
    for column, one in enumerate(currencies.values()):
        at = np.searchsorted(one.history.dates, dates)
        moves[:, column] = 100 * np.diff(np.log(one.history.rates[at]))
        sigma[:, column] = one.sigma[at[:-1]] * np.sqrt(np.diff(at))
    is_used = (np.diff(dates).astype(np.int64) <= MAX_GAP_DAYS) & ~np.isnan(sigma).any(axis=1)
    return CommonDays(dates[1:][is_used], moves[is_used], sigma[is_used])


def age_weights(days: int) -> Floats:
    """Oldest first, for the last so many days or the ensemble's memory if that is shorter."""
    weights = WEIGHT_BY_AGE[: min(days, MEMORY_MOVES)][::-1]
    return np.asarray(weights / weights.sum())


def _luck(z: Floats, weights: Floats, paths: int, rng: np.random.Generator) -> Floats:
    """[force, path, currency], from a Gaussian copula, with each currency's draws stratified.

    Its correlation is that of a month's residuals, in which a day's lag between two fixings hardly
    shows. Breaks have a common cause as well: pegs that share no daily moves still fall together.
    """
    sums = np.cumsum(z - weights @ z, axis=0)
    months = (sums[MONTH_DAYS:] - sums[:-MONTH_DAYS]) * np.sqrt(weights[MONTH_DAYS:, None])
    months /= np.linalg.norm(months, axis=0).clip(min=1e-300)
    alike = months.T @ months
    np.fill_diagonal(alike, 1.0)
    # The symmetric root is unique, so that every processor turns a seed into the same paths.
    sizes, directions = np.linalg.eigh(alike)
    root = directions * np.sqrt(sizes.clip(min=0)) @ directions.T
    normal = rng.standard_normal((FORCES, paths, len(alike))) @ root
    common = rng.standard_normal((FORCES - 1, paths, 1))
    normal[1:] = np.sqrt(TOGETHER) * common + np.sqrt(1 - TOGETHER) * normal[1:]
    luck = np.empty(normal.shape)
    np.put_along_axis(luck, np.argsort(normal, axis=1), strata(paths)[:, None], axis=1)
    return luck


def joint_shocks(days: CommonDays, paths: int, rng: np.random.Generator) -> list[Shocks]:
    """A currency's each. Every path draws whole past days."""
    weights = age_weights(len(days.dates))
    z = days.residuals[-len(weights) :]
    drawn, starts = deal(np.searchsorted(np.cumsum(weights), strata(paths)), rng)
    luck = _luck(z, weights, paths, rng)
    return [Shocks(z[drawn, i], starts, luck[..., i]) for i in range(z.shape[1])]


def scenario_moves(
    currencies: Mapping[str, Currency],
    days: CommonDays,
    horizons: Sequence[int],
    paths: int,
    rng: np.random.Generator,
) -> dict[int, tuple[Floats, Floats]]:
    """By horizon: moves [scenario, currency], and each scenario's probability."""
    weights, outlooks = age_weights(len(days.dates)), [one.outlook for one in currencies.values()]
    found = {1: (days.residuals[-len(weights) :] * [one.sigma for one in outlooks], weights)}
    if longer := sorted(set(horizons) - {1}):
        shocks = zip(outlooks, joint_shocks(days, paths, rng), strict=True)
        totals = np.stack([one.totals(own, np.array(longer)) for one, own in shocks], axis=-1)
        found |= {days: (totals[i], np.full(paths, 1 / paths)) for i, days in enumerate(longer)}
    return {horizon: found[horizon] for horizon in horizons}
