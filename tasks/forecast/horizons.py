"""Longer horizons: on the latest day, and on past days if the settings ask."""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from fxtail.models.gaps import AFTER_GAP, gap_reason
from fxtail.models.horizons import HorizonRisk, risk_of, simulate_moves
from fxtail.models.outlook import Outlook, Workings
from fxtail.models.year_ahead import MONTH_ENDS, chance_of_losing_a_fifth
from schemas.frames import Rows
from schemas.tables import FORECASTS, YEAR_AHEAD, Relation
from tasks.forecast.job import ModelJob, SeriesJob
from tasks.forecast.rows import grid_rows

_STILL = "the simulated rate hardly moves to one side; a VaR of zero does not mean safety"


def _horizons_by_day(job: SeriesJob, model_job: ModelJob) -> dict[int, list[int]]:
    """Return the horizons to simulate, by position of the day. Periods count from the first forecast."""
    first, last, kind = job.history.first_forecast, len(job.history) - 1, job.extras.horizon_history
    days: dict[int, list[int]] = {}
    for horizon in job.extras.horizons:
        past = range(first, last + 1, horizon if kind == "periods" else 1) if kind != "none" else ()
        due = {*past, last} if job.is_live else set(past)
        for day in due:
            if day >= model_job.horizons_start:
                days.setdefault(day, []).append(horizon)
    return dict(sorted(days.items()))


def _provenance(job: SeriesJob, position: int, outlook: Outlook, risk: HorizonRisk) -> Rows:
    status, fault = "ok", None
    if not risk.var[..., -1].all():
        status, fault = "no_movement", _STILL
    elif job.history.is_after_gap[position]:
        status, fault = AFTER_GAP, gap_reason(job.history, position)
    reason = "; ".join(filter(None, [fault, outlook.caveat])) or None
    return {"status": status, "reason": reason, "served_by": f"simulation of {risk.paths:,} paths"}


def horizon_rows(
    job: SeriesJob, model_job: ModelJob, workings: Workings, latest: Callable[[], Outlook]
) -> Iterator[tuple[Relation, Rows]]:
    """Yield simulated VaR and ES in log percent, a part for each day and horizon that is due."""
    history, confidences, due = (
        job.history,
        np.array(model_job.confidences),
        _horizons_by_day(job, model_job),
    )
    past = np.array([day for day in due if day < len(history) - 1], dtype=np.int64)
    outlooks = chain(
        model_job.model.outlooks(history, past, workings) if len(past) else (),
        [latest()] if len(past) < len(due) else (),
    )
    for (position, horizons), outlook in zip(due.items(), outlooks, strict=True):
        day, paths = history.dates[position], job.extras.paths
        is_latest = position == len(history) - 1
        has_year_ahead = is_latest and MONTH_ENDS[-1] in horizons and not outlook.caveat
        simulated = {*horizons, *MONTH_ENDS} if has_year_ahead else horizons
        moves = simulate_moves(outlook, simulated, paths, *job.key, day)
        if has_year_ahead:
            chance = np.array([chance_of_losing_a_fifth(moves)])
            labels = {"as_of": day, "horizon_days": MONTH_ENDS[-1]}
            yield YEAR_AHEAD, {**labels, "fall_probability": chance}
        for horizon in horizons:
            risk = risk_of(moves[horizon], 1 - confidences)
            yield (
                FORECASTS,
                grid_rows(
                    confidences,
                    {
                        "as_of": day,
                        "horizon_days": horizon,
                        **_provenance(job, position, outlook, risk),
                    },
                    var_log_pct=risk.var[None],
                    es_log_pct=risk.es[None],
                    var_error_log_pct=risk.var_error[None],
                ),
            )
