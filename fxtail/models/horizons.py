"""VaR and ES over several days, by simulating paths through the fitted model."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from fxtail.arrays import Floats
from fxtail.models.outlook import Outlook
from fxtail.models.shocks import Shocks, daily_shuffles, strata
from fxtail.models.shocks import seeded as seeded

BATCHES = 10
_GRID_POINTS = 600


@dataclass(frozen=True)
class HorizonRisk:
    """VaR and ES over one horizon, in log percent, each as [side, confidence]."""

    var: Floats
    es: Floats
    var_error: Floats
    """The standard error that the simulation adds to VaR."""
    paths: int


@functools.lru_cache(maxsize=4)
def _log_odds(paths: int) -> Floats:
    return np.log(strata(paths) / (1 - strata(paths)))


def equally_likely(outlook: Outlook, paths: int) -> Floats:
    """Return `paths` equally likely values of the outlook's standardised shock z, in rising order."""
    log_odds = _log_odds(paths)
    grid = np.linspace(log_odds[0], log_odds[-1], _GRID_POINTS)
    return np.asarray(np.interp(log_odds, grid, outlook.quantile(1 / (1 + np.exp(-grid)))))


def shocks_for(outlook: Outlook, paths: int, rng: np.random.Generator) -> Shocks:
    """Draw the shocks for `paths` paths.

    They do not depend on the horizon, so that all of a day's horizons lie on one set of paths. From
    one seed, a pair that is turned round gets the same paths, mirrored.
    """
    order = slice(None, None, -1 if getattr(outlook, "is_turned", False) else 1)
    z = equally_likely(outlook, paths)[order]
    return Shocks(*daily_shuffles(z, rng), paths)


def _tail_of(moves: Floats, p: Floats) -> tuple[Floats, Floats]:
    """Return the VaR and ES [..., side, confidence] of the moves along the last axis."""
    counts = np.maximum(np.rint(p * moves.shape[-1]).astype(np.int64), 1)
    depth, ordered = counts.max() + 1, np.sort(moves)
    losses = np.stack([ordered[..., : -depth - 1 : -1], -ordered[..., :depth]], axis=-2)
    var = (losses[..., counts - 1] + losses[..., counts]) / 2
    return var, np.cumsum(losses, axis=-1)[..., counts - 1] / counts


def risk_of(moves: Floats, p: Floats) -> HorizonRisk:
    """Return VaR and ES at the tail probabilities `p`, from each path's total move."""
    var, es = _tail_of(moves, p)
    by_batch, _ = _tail_of(moves.reshape(BATCHES, -1), p)
    var, error = np.maximum(var, 0.0), by_batch.std(axis=0, ddof=1) / np.sqrt(BATCHES)
    return HorizonRisk(var, np.maximum(es, var), error, len(moves))


def _simulated(
    outlook: Outlook, days: Iterable[int], paths: int, rng: np.random.Generator
) -> Floats:
    return outlook.totals(shocks_for(outlook, paths - paths % BATCHES, rng), np.array(list(days)))


def simulate_moves(
    outlook: Outlook, horizons: Iterable[int], paths: int, *seed: object
) -> dict[int, Floats]:
    """Return each path's total move in log percent, as an array [path] for each horizon in days.

    The outlook may run fewer than `paths` at long horizons. `seed` has labels, in any order.
    """
    totals: dict[int, Floats] = {}
    labels = sorted(map(str, seed))
    for count, alike in groupby(
        sorted(horizons), lambda days: outlook.affordable_paths(paths, days)
    ):
        days = list(alike)
        totals.update(zip(days, _simulated(outlook, days, count, seeded(*labels)), strict=True))
    return totals


def simulate_horizons(
    outlook: Outlook, horizons: Iterable[int], p: Floats, paths: int, *seed: object
) -> dict[int, HorizonRisk]:
    """Return VaR and ES at the tail probabilities `p` for each horizon, from `simulate_moves`."""
    moves = simulate_moves(outlook, horizons, paths, *seed)
    return {days: risk_of(totals, p) for days, totals in moves.items()}


def simulate_horizon(
    outlook: Outlook, days: int, p: Floats, paths: int, rng: np.random.Generator
) -> HorizonRisk:
    """Return VaR and ES over `days` days at the tail probabilities `p`, drawing from `rng`."""
    return risk_of(_simulated(outlook, [days], paths, rng)[0], p)
