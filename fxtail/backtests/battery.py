"""Every test of one record, as one row."""

import math
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from fxtail.arrays import check_probability
from fxtail.backtests import clustering, comparison, coverage, shortfall
from fxtail.backtests.record import Record, Verdict
from fxtail.errors import InputError
from fxtail.inputs.arguments import checked
from fxtail.inputs.forecasts import as_forecasts

TESTS: dict[str, Callable[[Record], Verdict]] = {
    "z": coverage.z_test,
    "kupiec": coverage.kupiec,
    "tuff": coverage.tuff,
    "independence": clustering.independence,
    "conditional_coverage": clustering.conditional_coverage,
    "duration": clustering.duration,
    "discrete_duration": clustering.discrete_duration,
    "dynamic_quantile": clustering.dynamic_quantile,
    "mcneil_frey": shortfall.mcneil_frey,
    "acerbi_szekely": shortfall.acerbi_szekely,
    "du_escanciano": shortfall.du_escanciano,
    "du_escanciano_conditional": shortfall.du_escanciano_conditional,
}


def run_battery(record: Record, benchmark: Record | None = None) -> dict[str, Any]:
    """Return every test's figures, named as in the `backtests` view.

    `benchmark` has another model's forecasts of the same days.
    """
    record = record.against(benchmark) if benchmark else record
    days, breaches = record.days, record.breaches
    zone, _, plus_factor = coverage.traffic_light(breaches, days, record.confidence)
    compared, versus = comparison.with_the_benchmark(record)
    verdicts = {name: test(record) for name, test in TESTS.items()} | {"diebold_mariano": versus}
    row: dict[str, Any] = {
        "days": days,
        "breaches": breaches,
        "violation_ratio": breaches / (days * record.p),
        "traffic_light": zone,
        "plus_factor": plus_factor,
        "z_upper_p": math.erfc(verdicts["z"].statistic / math.sqrt(2)) / 2,
        "kupiec_exact_p": coverage.kupiec_exact_p(breaches, days, record.p),
        "loss_over_es": shortfall.loss_over_es(record).mean,
        "pinball_loss": record.sums["pinball"] / days,
        "fz_loss": comparison.fissler_ziegel(record),
        **comparison.distances(record),
        **compared,
    }
    untested: dict[str, list[str]] = {}
    for name, verdict in verdicts.items():
        row[f"{name}_stat"], row[f"{name}_p"] = verdict.statistic, verdict.p_value
        if verdict.reason:
            untested.setdefault(verdict.reason, []).append(name)
    row["reason"] = "; ".join(f"{', '.join(n)}: {why}" for why, n in untested.items()) or None
    return row


@checked
def backtest(
    losses: ArrayLike,
    var: ArrayLike,
    confidence: float,
    es: ArrayLike | None = None,
    survival: ArrayLike | None = None,
) -> dict[str, Any]:
    """All tests of daily losses against their forecasts, named as in the `backtests` view.

    Series are matched by date, and each forecast is dated by the day that it is for.
    `survival` is each day's forecast probability of a larger loss: 1 - PIT for depreciation, and
    PIT for appreciation. A test that cannot be made gives NaN, and `reason` says why.
    """
    if check_probability(confidence, "confidence") < 0.5:
        raise InputError(
            f"confidence is {confidence:g}, the share of breaches. Give {1 - confidence:g}."
        )
    loss, limit, *others = as_forecasts(losses, var, es, survival).to_numpy().T
    return run_battery(Record(loss, limit, confidence, *others))
