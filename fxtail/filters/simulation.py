"""Carry a fitted filter forward along paths of standardised shocks."""

import math

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.compiled.jit import kernel
from fxtail.filters.spec import FilterSpec


def simulate_filter(
    spec: FilterSpec,
    params: dict[str, float],
    first: tuple[float, float],
    z: Floats,
    max_sigma: float,
    returns: Floats,
) -> Floats:
    """Return moves [day, path] in the units of `returns`, from standardised shocks z [day, path].

    `first` is the first day's mean and sigma, and later sigmas are capped at `max_sigma`. Only the
    arch engine reads `returns`, the window that was fitted.
    """
    if spec.engine == "arch":
        from fxtail.filters.arch_engine import fixed_model

        with np.errstate(all="ignore"):
            paths = fixed_model(spec, returns, params).forecast(
                horizon=len(z), method="simulation", simulations=z.shape[1], rng=lambda _size: z.T
            )
        sigma = np.sqrt(paths.simulations.residual_variances[-1].T)
        excess = z * (np.nan_to_num(sigma, nan=max_sigma, posinf=max_sigma) - max_sigma).clip(0)
        return np.asarray(np.nan_to_num(paths.simulations.values[-1].T - excess))
    step, moves = spec.composition.volatility.step, np.empty_like(z)
    mu, phi, theta = (params.get(name, 0.0) for name in ("mu", "phi", "theta"))
    mean, sigma = (np.full(z.shape[1], value) for value in first)
    with np.errstate(over="ignore"):
        for day in range(len(z)):
            shock = sigma * z[day]
            moves[day] = mean + shock
            mean = mu + phi * moves[day] + theta * shock
            sigma = np.minimum(step(params, sigma, shock), max_sigma)
    return moves


@kernel
def _gjr_totals(
    constants: Floats, shocks: Floats, starts: Ints, days: Ints, totals: Floats
) -> None:
    first_mean, first_sigma, max_sigma = constants[0], constants[1], constants[2]
    mu, phi, theta = constants[3], constants[4], constants[5]
    omega, alpha, gamma, beta = constants[6], constants[7], constants[8], constants[9]
    paths, row = totals.shape[1], 0
    mean, sigma, total = np.full(paths, first_mean), np.full(paths, first_sigma), np.zeros(paths)
    for day in range(days[-1]):
        z = shocks[starts[day] : starts[day] + paths]
        for path in range(paths):
            shock = sigma[path] * z[path]
            move = mean[path] + shock
            total[path] += move
            mean[path] = mu + phi * move + theta * shock
            news = max(alpha + gamma * (shock < 0.0), 0.0) * shock**2
            sigma[path] = min(math.sqrt(omega + news + beta * sigma[path] ** 2), max_sigma)
        if day + 1 == days[row]:
            for path in range(paths):
                totals[row, path] = total[path]
            row += 1


def compiled_totals(
    spec: FilterSpec,
    params: dict[str, float],
    first: tuple[float, float],
    max_sigma: float,
    shocks: tuple[Floats, Ints, int],
    days: Ints,
) -> Floats | None:
    """Return the sums [horizon, path] of `simulate_filter`'s moves after each of the rising `days`.

    `shocks` has a flat array of z, the position in it where each day starts, and the number of
    paths. Returns None for a recursion that has no compiled kernel.
    """
    if spec.engine == "arch" or not (as_gjr := spec.composition.volatility.as_gjr):
        return None
    z, starts, paths = shocks
    of_mean = (params.get(name, 0.0) for name in ("mu", "phi", "theta"))
    totals = np.empty((len(days), paths))
    _gjr_totals(np.array([*first, max_sigma, *of_mean, *as_gjr(params)]), z, starts, days, totals)
    return totals
