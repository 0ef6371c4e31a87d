"""What is too costly for every day of history: intervals, longer horizons and diagnostics."""

from collections.abc import Iterator

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.conventions import SIGNS
from fxtail.diagnostics import figures
from fxtail.horizons import seeded, simulate_horizon
from fxtail.models.gaps import AFTER_GAP, gap_reason
from fxtail.models.outlook import Outlook, Workings
from schemas.frames import Rows, from_records
from schemas.tables import DIAGNOSTICS, FORECASTS, INTERVALS, Relation
from tasks.forecast.job import ModelJob, SeriesJob
from tasks.forecast.rows import grid_rows

_UNBOUNDED = "the data do not bound this interval"
_STILL = "the simulated rate hardly moves to one side; a VaR of zero does not mean safety"


def _interval_rows(
    outlook: Outlook, confidences: Floats, level: float, rng: np.random.Generator
) -> Iterator[Rows]:
    found = [outlook.intervals(side, 1 - confidences, level, rng) for side in range(len(SIGNS))]
    for method in sorted({*found[0], *found[1]}):
        ends = np.full((2, 2, 1, len(SIGNS), len(confidences)), np.nan)
        for side, sign in enumerate(SIGNS):
            if interval := found[side].get(method):
                ends[:, :, 0, side] = sign * outlook.mean + outlook.sigma * np.array(
                    [interval.var, interval.es]
                )
        ends = np.where(np.isfinite(ends), np.maximum(ends, 0.0), np.nan)
        names = [f"{measure}_{end}_log_pct" for measure in ("var", "es") for end in ("low", "high")]
        cells = dict(zip(names, ends.reshape(4, *ends.shape[2:]), strict=True))
        rows = grid_rows(confidences, {"method": method, "interval_level": level}, **cells)
        yield {
            **rows,
            "reason": np.where(np.isnan(ends).any(axis=(0, 1)).ravel(), _UNBOUNDED, np.array(None)),
        }


def _horizon_days(job: SeriesJob, one: ModelJob) -> dict[int, list[int]]:
    """The horizons to simulate on each day. Periods are counted from the first forecast."""
    first, last, kind = job.history.first_forecast, len(job.history) - 1, job.extras.horizon_history
    days: dict[int, list[int]] = {}
    for horizon in job.extras.horizons:
        past = range(first, last + 1, horizon if kind == "periods" else 1) if kind != "none" else ()
        for day in {*past, *[last] * job.is_live}:
            if day >= one.extras_start:
                days.setdefault(day, []).append(horizon)
    return days


def _horizon_rows(
    outlook: Outlook, horizon: int, confidences: Floats, paths: int, rng: np.random.Generator
) -> Rows:
    risk = simulate_horizon(outlook, horizon, 1 - confidences, paths, rng)
    is_still = not risk.var[..., -1].all()
    labels = {"horizon_days": horizon, "served_by": f"simulation of {paths:,} paths"}
    labels |= {
        "status": "no_movement" if is_still else "ok",
        "reason": _STILL if is_still else None,
    }
    cells = {"var_log_pct": risk.var, "es_log_pct": risk.es, "var_error_log_pct": risk.var_error}
    return grid_rows(confidences, labels, **{name: one[None] for name, one in cells.items()})


def outlook_rows(
    job: SeriesJob, one: ModelJob, workings: Workings
) -> Iterator[tuple[Relation, Rows]]:
    history, confidences, last = job.history, np.array(one.confidences), len(job.history) - 1
    horizons = _horizon_days(job, one)
    positions: Ints = np.array(sorted({*horizons, *[last] * job.is_live}), dtype=np.int64)
    outlooks = one.model.outlooks(history, positions, workings) if len(positions) else ()
    for position, outlook in zip(positions.tolist(), outlooks, strict=True):
        day = history.dates[position]
        for horizon in horizons.get(position, ()):
            rng = seeded(*job.key, day, horizon)
            rows = _horizon_rows(outlook, horizon, confidences, job.extras.paths, rng)
            if history.is_after_gap[position] and rows["status"] == "ok":
                rows = {**rows, "status": AFTER_GAP, "reason": gap_reason(history, position)}
            yield FORECASTS, {"as_of": day, **rows}
        if position == last and job.is_live:
            for rows in _interval_rows(
                outlook, confidences, job.extras.interval_level, seeded(*job.key, day)
            ):
                yield INTERVALS, {"as_of": day, **rows}


def diagnostic_rows(job: SeriesJob) -> Iterator[tuple[Relation, Rows]]:
    if job.diagnosed:
        (spec, window), history = job.diagnosed, job.history
        found = from_records(map(vars, figures(history.moves[history.has_move][-window:], spec)))
        yield (
            DIAGNOSTICS,
            {**found, "estimate": found["value"], "as_of": history.dates[-1], "filter": spec.label},
        )
