"""Carry a fitted filter forward along paths of standardised shocks."""

import numpy as np

from fxtail.arrays import Floats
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
