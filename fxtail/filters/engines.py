"""Fit every window, with the engine that the filter asks for."""

import numpy as np

from fxtail.arrays import Floats
from fxtail.filters.chain import ChainResults, fit_chain
from fxtail.filters.spec import FilterSpec
from fxtail.filters.volatility.ewma import MAX_DECAY, MIN_DECAY, squared_error
from fxtail.filters.windows import ROLLING_TOLERANCE, WindowFits, Windows


def fit_windows(
    spec: FilterSpec,
    windows: Windows,
    *,
    tolerance: float = ROLLING_TOLERANCE,
    keep_paths: bool = True,
) -> WindowFits:
    """Fit the filter to each window by maximum likelihood.

    A fit stops when a step promises less log-likelihood than `tolerance`. Without `keep_paths`, the
    daily residuals and sigmas are left out. The arch engine ignores both options.
    """
    if spec.engine == "arch":
        from fxtail.filters import arch_engine  # importing arch takes a second

        return arch_engine.fit_windows(spec, windows)
    model, count, width = spec.composition, len(windows), int(windows.sizes.max())
    residuals, sigma = np.full((2, count, width if keep_paths else 0), np.nan)
    scale, loglik, next_mean, next_sigma = np.full((4, count), np.nan)
    out = ChainResults(
        params=model.region.starts[:1].repeat(count, axis=0),
        scale=scale,
        loglik=loglik,
        next_mean=next_mean,
        next_sigma=next_sigma,
        status=np.zeros(count, dtype=np.int64),
        residuals=residuals,
        sigma=sigma,
    )
    if spec.decay == "squared-error":
        out.params[:, model.names.index("decay")] = [
            _least_squares_decay(spec, windows.window(row)) for row in range(count)
        ]
    fit_chain(
        model.workspace(width),
        model.region,
        windows.returns,
        windows.first,
        windows.stop,
        windows.is_restart,
        max(tolerance, model.volatility.finest_gain),
        out,
    )
    public = model.to_public(out.params.T, scale)
    public[:, np.isnan(loglik)] = np.nan
    params = {name: public[model.names.index(name)] for name in model.shown}
    return WindowFits(
        spec, params, loglik, next_mean, next_sigma, out.status, out.residuals, out.sigma
    )


def _least_squares_decay(spec: FilterSpec, returns: Floats) -> float:
    """Return the EWMA decay with the least squared error in its variance forecasts.

    It searches a grid in ln(1 - decay), and then twice more a finer grid around the best point.
    """
    shocks = returns if spec.mean == "zero" else returns - returns.mean()
    variance = np.empty(len(shocks) + 1)
    low, high = MIN_DECAY, MAX_DECAY
    for points in (17, 9, 9):
        grid = 1 - (1 - low) * ((1 - high) / (1 - low)) ** (np.arange(points) / (points - 1))
        errors = [squared_error(shocks, decay, spec.tolerance or 0.0, variance) for decay in grid]
        best = errors.index(min(errors))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, points - 1)]
    return float(grid[best])
