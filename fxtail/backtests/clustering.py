"""Do breaches come in clusters?"""

import math

import numpy as np
from scipy.linalg import lapack

from fxtail.arrays import Floats, Ints
from fxtail.backtests.coverage import bernoulli_ratio, kupiec
from fxtail.backtests.record import Record, Verdict, chi_square
from fxtail.backtests.sums import LAGS as LAGS
from fxtail.compiled.jit import brief
from fxtail.compiled.scalar_math import vector_exp, vector_log
from fxtail.compiled.sums import total, total_product

_MAX_WEIBULL_SHAPE = 20.0


@brief
def _transitions(breach_days: Ints, pairs: int) -> tuple[int, int, int]:
    """Count the pairs of consecutive days that begin with a breach, end with one, and do both."""
    leading = following = repeats = 0
    for i in range(len(breach_days)):
        leading += breach_days[i] < pairs
        following += breach_days[i] > 0
        repeats += i > 0 and breach_days[i] == breach_days[i - 1] + 1
    return leading, following, repeats


def independence(record: Record) -> Verdict:
    """Christoffersen (1998): is a breach likelier on the day after one?"""
    pairs = record.days - 1
    leading, following, repeats = _transitions(record.breach_days, pairs)
    if not (0 < leading < pairs and 0 < following < pairs):
        return Verdict(0.0, 1.0) if pairs else Verdict(reason="only one day")
    rate = following / pairs
    after_calm = bernoulli_ratio(following - repeats, pairs - leading, rate)
    return chi_square(bernoulli_ratio(repeats, leading, rate) + after_calm, 1)


def conditional_coverage(record: Record) -> Verdict:
    """Christoffersen (1998): Kupiec's test and the test of independence, taken jointly."""
    clustering = independence(record)
    if clustering.reason:
        return clustering
    return chi_square(kupiec(record).statistic + clustering.statistic, 2)


@brief
def _weibull_ratio(breach_days: Ints, days: int) -> float:
    """Twice the log-likelihood that the best Weibull gains over the exponential, by Newton."""
    whole = n = len(breach_days) - 1
    logs, weights, tilts = np.empty(n + 2), np.empty(n + 2), np.empty(n + 2)
    for i in range(whole):
        logs[i] = math.log(breach_days[i + 1] - breach_days[i])
    # The waits before the first breach and after the last are censored.
    for wait in ((breach_days[0] + 1) * (breach_days[0] > 0), days - 1 - breach_days[-1]):
        if wait > 0:
            logs[n] = math.log(wait)
            n += 1
    mean, shape, step, exponential = total(logs, whole) / whole, 1.0, 1.0, 0.0
    for attempt in range(50):
        for i in range(n):
            weights[i] = vector_exp(shape * (logs[i] - mean))
            tilts[i] = weights[i] * logs[i]
        mass = total(weights, n)
        exponential = exponential if attempt else mass
        if abs(step) < 1e-5:
            break
        tilted = total(tilts, n) / mass
        slope = 1 / shape**2 + total_product(tilts, logs, n) / mass - tilted**2
        moved = shape + (1 / shape + mean - tilted) / slope
        step = min(max(moved, shape / 5), _MAX_WEIBULL_SHAPE) - shape
        shape += step
    return 2 * whole * math.log(shape * exponential / mass)


def duration(record: Record) -> Verdict:
    """Christoffersen and Pelletier (2004): are the waits between breaches Weibull, or memoryless?"""
    if record.breaches < 3:
        return Verdict(reason="fewer than three breaches")
    return chi_square(_weibull_ratio(record.breach_days, record.days), 1)


@brief
def _wait_score(breach_days: Ints, days: int) -> float:
    """Return n r^2, where r correlates a breach with ln(days waited), from the first breach on."""
    hits, count = len(breach_days) - 1, days - 1 - breach_days[0]
    logs, at_hits = np.empty(count), 0.0
    for i in range(hits + 1):
        first = breach_days[i] - breach_days[0]
        wait = (breach_days[i + 1] if i < hits else days - 1) - breach_days[i]
        wait_logs = logs[first : first + wait]
        for day in range(wait):
            wait_logs[day] = vector_log(day + 1.0)
        at_hits += wait_logs[-1] if i < hits else 0.0
    mean, square = total(logs, count) / count, total_product(logs, logs, count) / count
    return float((at_hits - hits * mean) ** 2 / (hits * (1 - hits / count) * (square - mean**2)))


def discrete_duration(record: Record) -> Verdict:
    """Does the chance of a breach depend on the days since the last (Berkowitz et al. 2011)?

    As a score test. `duration` takes whole days for continuous time, and so rejects a true model
    too often where the waits are short.
    """
    if record.breaches < 3:
        return Verdict(reason="fewer than three breaches")
    score = _wait_score(record.breach_days, record.days)
    if not math.isfinite(score):
        return Verdict(reason="no wait is longer than a day")
    return chi_square(score, 1)


def _cross_products(record: Record) -> Floats:
    """Return the lower half of X'X. X has today's hit, its lags, a constant, and VaR over its mean."""
    products = np.array(record.sums["cross_products"]).reshape(LAGS + 3, -1)
    if total_var := products[-1, -2]:
        scale = products[-2, -2] / total_var
        products[-1] *= scale
        products[-1, -1] *= scale
    return products


def dynamic_quantile(record: Record) -> Verdict:
    """Engle and Manganelli (2004): can the last four days' breaches, or VaR itself, foretell one?"""
    if record.days < 6 * LAGS:
        return Verdict(reason=f"fewer than {6 * LAGS} days")
    products = _cross_products(record)
    values, vectors, _ = lapack.dsyev(products[1:, 1:], lower=True)
    parts = zip((products[1:, 0] @ vectors).tolist(), values.tolist(), strict=True)
    explained = [along**2 / value for along, value in parts if value > 1e-10 * values[-1]]
    return chi_square(sum(explained) / (record.p * record.confidence), len(explained))
