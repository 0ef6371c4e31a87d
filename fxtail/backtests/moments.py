"""Moments of long samples. A daily run takes thousands, so each is one compiled call."""

import math

import numpy as np

from fxtail.arrays import Floats
from fxtail.compiled.jit import brief
from fxtail.compiled.sums import total, total_product


@brief
def mean_of(values: Floats) -> float:
    return total(values, len(values)) / len(values)


@brief
def lagged_products(values: Floats, centre: float, lags: int) -> Floats:
    """The sum of (x[t] - centre) (x[t - lag] - centre), for each lag from 0 to `lags`."""
    n = len(values)
    centred, products = np.empty(n), np.zeros(lags + 1)
    for t in range(n):
        centred[t] = values[t] - centre
    for lag in range(min(lags + 1, n)):
        products[lag] = total_product(centred[lag:], centred, n - lag)
    return products


@brief
def correlation(left: Floats, right: Floats) -> float:
    """Return Pearson's correlation, or NaN if either array is constant."""
    n = len(left)
    x, y, x_mean, y_mean = np.empty(n), np.empty(n), mean_of(left), mean_of(right)
    for t in range(n):
        x[t], y[t] = left[t] - x_mean, right[t] - y_mean
    spread = math.sqrt(total_product(x, x, n) * total_product(y, y, n))
    return total_product(x, y, n) / spread if spread > 0.0 else math.nan
