"""One currency's numbers for the report's charts, packed small."""

from typing import Any

import numpy as np

from fxtail.arrays import Floats
from fxtail.backtests.verdicts import count_verdict, times
from fxtail.conventions import (
    HEADLINE_ES_CONFIDENCE,
    HEADLINE_VAR_CONFIDENCE,
    SIDES,
    SIGNIFICANCE,
    SIGNS,
    loss_pct,
)
from fxtail.models.horizons import seeded
from fxtail.models.outlook import Outlook
from fxtail.report.content import SeriesContent
from fxtail.report.packing import packed, steps

_TAIL_SHARE = 0.1
_SMOOTH_SIGMA = 0.1
_LIGHTS = {
    "green": "That is in line with the model.",
    "yellow": "That is more than chance usually gives, so treat the VaR as somewhat low.",
    "red": "That is far more than chance gives: the VaR has been too low.",
}


def _tail_plots(outlook: Outlook, sign: float) -> dict[str, list[float]]:
    """The worst tenth of the residuals beside the fitted tail, in sigmas."""
    values, weights = outlook.ranked
    losses, weights = (sign * values[:: -int(sign)], weights[:: -int(sign)])
    count = max(int(np.searchsorted(np.cumsum(weights), _TAIL_SHARE)), 2)
    reached = np.cumsum(weights[:count])
    beyond = reached - weights[:count] / 2
    mean_excess = np.cumsum(weights[:count] * losses[:count]) / reached - losses[1 : count + 1]
    fitted = sign * outlook.quantile(1 - beyond if sign > 0 else beyond)
    plots = {"loss": losses[:count], "beyond": beyond, "fitted": fitted, "mean_excess": mean_excess}
    return {name: [float(f"{x:.3g}") for x in column] for name, column in plots.items()}


def _in_percent(losses: Floats) -> Floats:
    """Turn losses as [day, side] from log percent to percent of the position, as the tables have them."""
    return np.asarray(
        -100 * np.array(SIGNS) * np.expm1(-np.array(SIGNS) * losses.clip(max=2000) / 100)
    )


def packed_charts(series: SeriesContent, most_days: int) -> str:
    """Return the chart data of the last `most_days` quotes. VaR and ES are those of the day before."""
    history, shown = series.history, slice(-most_days, None)
    var, es = (np.roll(either, 1, axis=0) for either in series.bands)
    var[~history.has_move] = es[~history.has_move] = np.nan
    is_breach = np.asarray((np.outer(history.moves, SIGNS) > var).any(axis=1))
    # Percentages go in the hundredths that a hover shows, unless that would make steps in a chart.
    unit = 100 if np.nanmedian(np.append(series.sigma[shown], 1.0)) > _SMOOTH_SIGMA else 10_000
    own = 100 * np.expm1((series.explained - history.moves)[shown] / 100)
    data = {
        "unit": unit,
        "days": steps(history.dates[shown].astype(np.float64)),
        "level": steps(1e6 * np.log(history.rates[shown] / history.unit_factor)),
        "own": steps(100 * own),
        "gaps": np.flatnonzero(~history.has_move[shown]).tolist(),
        "breaches": np.flatnonzero(is_breach[shown]).tolist(),
        "alarm": steps(series.levels.max(axis=0)[shown]),
        "sigma": steps(unit * series.sigma[shown]),
        "var": [steps(unit * side) for side in _in_percent(var[shown]).T],
        "es": [steps(unit * side) for side in _in_percent(es[shown]).T],
        "fan": series.fan and series.fan.lines,
        "tails": [_tail_plots(series.outlook, sign) for sign in SIGNS] if series.outlook else None,
    }
    return packed(data)


def todays_figures(series: SeriesContent) -> list[dict[str, Any]]:
    """Return a row per side, with its crash probability and headline VaR and ES in log percent.

    Where there is an interval, `var_range` and `es_range` give it as text, in plain percent.
    """
    levels, rows = np.array([HEADLINE_VAR_CONFIDENCE, HEADLINE_ES_CONFIDENCE]), []
    # Computed, since only days that ended a run have them stored; with the seed that those have.
    rng = seeded(*series.key, series.history.dates[-1])
    for index, (side, sign) in enumerate(zip(SIDES, SIGNS, strict=True)):
        row = {"side": side, "crash_probability": series.crash_probability[index, -1]}
        intervals = (
            series.outlook.intervals(index, 1 - levels, series.interval_level, rng)
            if series.outlook
            else {}
        )
        interval = intervals.get("profile") or intervals.get("bootstrap")
        for column, name in enumerate(("var", "es")):
            row[name] = series.today[f"{side}_{name}_log_pct"]
            if (
                series.outlook
                and interval
                and np.isfinite(ends := getattr(interval, name)[:, column]).all()
            ):
                ends = np.maximum(sign * series.outlook.mean + series.outlook.sigma * ends, 0)
                row[f"{name}_range"] = " to ".join(f"{loss_pct(end, side):.2f}%" for end in ends)
        rows.append(row)
    return rows


def verdicts(series: SeriesContent) -> list[dict[str, str]]:
    """Return a row per backtested side, with its traffic light and the record of 99% VaR in words."""
    rows, by_side = {(row["side"], row["period"]): row for row in series.backtests}, []
    for side in SIDES:
        if (recent := rows.get((side, "last_250"))) and (whole := rows[side, "all"]):
            clusters = whole["independence_p"] < SIGNIFICANCE
            words = (
                f"In the last {recent['days']} days, VaR was breached "
                f"{times(recent['breaches'])}, against "
                f"{recent['days'] / 100:.1f} expected. {_LIGHTS[recent['traffic_light']]} Over all "
                f"{whole['days']:,} days it was {whole['breaches']} "
                f"against {whole['days'] / 100:.0f}, which is {count_verdict(whole)}"
                + (", and they came in clusters." if clusters else ".")
            )
            by_side.append({"side": side, "light": recent["traffic_light"], "words": words})
    return by_side
