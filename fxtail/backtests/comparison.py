"""Which of several models forecast best? Every loss here is lower for the better one."""

import math

import pandas as pd

from fxtail.arrays import Floats
from fxtail.backtests.record import Record, Verdict, mean_over, two_sided_normal
from fxtail.backtests.sums import MAX_NEWEY_WEST_LAGS, pinball_loss

_MCS_SIZE, _MCS_DRAWS = 0.1, 500
_LEAST_DAYS = 10
_TOO_FEW = Verdict(reason="fewer than ten days")


def pinball(record: Record) -> Floats:
    """The quantile loss of each day, which the true VaR minimises."""
    return pinball_loss(record.loss, record.var, record.p)


def fissler_ziegel(record: Record) -> float:
    """The mean FZ0 loss (Patton, Ziegel and Chen 2019) of the days that have an ES above zero."""
    return mean_over(record.sums["fissler_ziegel"], record.sums["days_with_es"])


def distances(record: Record) -> dict[str, float]:
    """Return Zhao and Wu's mse, mad and mlae between VaR and the loss. They favour too low a VaR."""
    sums = record.sums
    return {
        "mse": sums["squared_gaps"] / record.days,
        "mad": sums["gaps"] / record.days,
        "mlae": mean_over(sums["log_gaps"], sums["days_with_a_gap"]),
    }


def _lags(days: int) -> int:
    return min(int(4 * (days / 100) ** (2 / 9)), MAX_NEWEY_WEST_LAGS)


def _newey_west(mean: float, products: list[float], days: int) -> Verdict:
    """Test a mean against zero. `products` are the sums of its centred values' products, by lag."""
    weighted = ((1 - lag / len(products)) * product for lag, product in enumerate(products))
    variance = (2 * sum(weighted) - products[0]) / days
    if variance <= 0:
        return Verdict(reason="the losses do not differ")
    return two_sided_normal(mean / math.sqrt(variance / days))


def diebold_mariano(first: Floats, second: Floats) -> Verdict:
    """Test whether two models' daily losses differ, two-sided, with Newey and West's variance.

    The statistic is negative if the first model is better.
    """
    difference, days = first - second, len(first)
    if days < _LEAST_DAYS:
        return _TOO_FEW
    centred = difference - (mean := float(difference.mean()))
    products = [float(centred[lag:] @ centred[: days - lag]) for lag in range(_lags(days) + 1)]
    return _newey_west(mean, products, days)


def _diebold_mariano_from_sums(record: Record) -> Verdict:
    sums, days = record.sums, record.days
    if days < _LEAST_DAYS:
        return _TOO_FEW
    first, last = sums["first_differences"].tolist(), sums["last_differences"].tolist()
    mean, in_pairs, products = sums["differences"] / days, 2 * sums["differences"], []
    for lag, product in enumerate(sums["difference_products"][: _lags(days) + 1].tolist()):
        if lag:  # each lag leaves one more day at each end without a partner
            in_pairs -= first[lag - 1] + last[lag - 1]
        products.append(product - mean * in_pairs + (days - lag) * mean**2)
    return _newey_west(mean, products, days)


def with_the_benchmark(record: Record) -> tuple[dict[str, float], Verdict]:
    """Return the ratio of pinball losses, the correlation of VaR, and Diebold and Mariano's verdict."""
    sums = record.sums
    if math.isnan(sums["benchmark_pinball"]):
        return {"loss_ratio": math.nan, "var_correlation": math.nan}, Verdict(reason="no benchmark")
    spread = math.sqrt(sums["var_squares"] * sums["benchmark_squares"])
    numbers = {
        "loss_ratio": sums["pinball"] / (sums["benchmark_pinball"] or math.nan),
        "var_correlation": sums["var_by_benchmark"] / (spread or math.nan),
    }
    return numbers, _diebold_mariano_from_sums(record)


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
