"""What is too costly for every day of history: intervals and diagnostics."""

from collections.abc import Iterator

import numpy as np

from fxtail.arrays import Floats
from fxtail.conventions import SIGNS
from fxtail.models.diagnostics import figures
from fxtail.models.horizons import seeded
from fxtail.models.outlook import Outlook
from schemas.frames import Rows, from_records
from schemas.tables import DIAGNOSTICS, INTERVALS, Relation
from tasks.forecast.job import ModelJob, SeriesJob
from tasks.forecast.rows import grid_rows

_UNBOUNDED = "the data do not bound this interval"


def _interval_rows(
    outlook: Outlook, confidences: Floats, level: float, rng: np.random.Generator
) -> Iterator[Rows]:
    by_side = [outlook.intervals(side, 1 - confidences, level, rng) for side in range(len(SIGNS))]
    for method in sorted({*by_side[0], *by_side[1]}):
        ends = np.full((2, 2, 1, len(SIGNS), len(confidences)), np.nan)
        for side, sign in enumerate(SIGNS):
            if interval := by_side[side].get(method):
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


def interval_rows(
    job: SeriesJob, model_job: ModelJob, latest: Outlook
) -> Iterator[tuple[Relation, Rows]]:
    """Yield the confidence intervals of the last day's one-day VaR and ES, a part per method."""
    day, level = job.history.dates[-1], job.extras.interval_level
    for rows in _interval_rows(
        latest, np.array(model_job.confidences), level, seeded(*job.key, day)
    ):
        yield INTERVALS, {"as_of": day, **rows}


def diagnostic_rows(job: SeriesJob) -> Iterator[tuple[Relation, Rows]]:
    """Yield the diagnostics of the series' latest window, if they are due."""
    if job.diagnosed:
        (spec, window), history = job.diagnosed, job.history
        columns = from_records(map(vars, figures(history.moves[history.has_move][-window:], spec)))
        yield (
            DIAGNOSTICS,
            {
                **columns,
                "estimate": columns["value"],
                "as_of": history.dates[-1],
                "filter": spec.label,
            },
        )
