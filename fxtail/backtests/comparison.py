"""Which of several models forecast best? Every loss here is lower for the better one."""

import math

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.backtests.moments import lagged_products, mean_of
from fxtail.backtests.record import Record, Verdict, two_sided_normal
from fxtail.compiled.jit import brief
from fxtail.compiled.scalar_math import vector_log
from fxtail.compiled.sums import total, total_product

_MCS_SIZE, _MCS_DRAWS = 0.1, 500


@brief
def _pinball(loss: Floats, var: Floats, p: float) -> Floats:
    losses = np.empty(len(loss))
    for t in range(len(loss)):
        losses[t] = (1.0 - p if loss[t] > var[t] else -p) * (loss[t] - var[t])
    return losses


def pinball(record: Record) -> Floats:
    """The quantile loss of each day, which the true VaR minimises."""
    return _pinball(record.loss, record.var, record.p)


@brief
def _fissler_ziegel(loss: Floats, var: Floats, es: Floats, p: float) -> float:
    losses, days = np.empty(len(loss)), 0
    for t in range(len(loss)):
        score = (max(loss[t] - var[t], 0.0) / p + var[t]) / es[t] + vector_log(es[t]) - 1.0
        losses[t] = score if es[t] > 0.0 else 0.0
        days += es[t] > 0.0
    return total(losses, len(loss)) / days


def fissler_ziegel(record: Record) -> float:
    """The mean FZ0 loss (Patton, Ziegel and Chen 2019) of the days that have an ES above zero."""
    return _fissler_ziegel(record.loss, record.var, record.es, record.p)


@brief
def _distances(loss: Floats, var: Floats) -> tuple[float, float, float]:
    n, unequal = len(loss), 0
    gaps, logs = np.empty(n), np.empty(n)
    for t in range(n):
        gap = abs(var[t] - loss[t])
        gaps[t], logs[t] = gap, vector_log(gap) if gap > 0.0 else 0.0
        unequal += gap > 0.0
    return total_product(gaps, gaps, n) / n, total(gaps, n) / n, total(logs, n) / unequal


def distances(record: Record) -> dict[str, float]:
    """Return Zhao and Wu's mse, mad and mlae between VaR and the loss. They favour too low a VaR."""
    return dict(zip(("mse", "mad", "mlae"), _distances(record.loss, record.var), strict=True))


def diebold_mariano(first: Floats, second: Floats) -> Verdict:
    """Test whether two models' daily losses differ, two-sided, with Newey and West's variance.

    The statistic is negative if the first model is better.
    """
    difference, n = first - second, len(first)
    if n < 10:
        return Verdict(reason="fewer than ten days")
    mean, lags = mean_of(difference), int(4 * (n / 100) ** (2 / 9))
    squares, *lagged = lagged_products(difference, mean, lags).tolist()
    weighted = ((1 - lag / (lags + 1)) * product for lag, product in enumerate(lagged, 1))
    variance = (squares + 2 * sum(weighted)) / n
    if variance <= 0:
        return Verdict(reason="the losses do not differ")
    return two_sided_normal(mean / math.sqrt(variance / n))


def confidence_set(losses: pd.DataFrame) -> "pd.Series[float]":
    """p-values of Hansen, Lunde and Nason's (2011) model confidence set, for a column per model.

    A model stays in the 90% set if its p-value is above 0.1.
    """
    from arch.bootstrap import MCS

    twins = {
        name: next(other for other in losses if losses[other].equals(losses[name]))
        for name in losses
    }
    distinct = losses[list(dict.fromkeys(twins.values()))]
    if distinct.shape[1] == 1:
        return pd.Series(1.0, index=losses.columns)
    mcs = MCS(distinct, size=_MCS_SIZE, reps=_MCS_DRAWS, seed=0)
    mcs.compute()
    return (
        mcs.pvalues["Pvalue"].reindex(list(twins.values())).set_axis(losses.columns).astype(float)
    )
