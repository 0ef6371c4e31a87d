"""The latest day's backtests. Those of all history go on from the sums that the last run stored."""

import json
from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np

from fxtail.alarms.assessment import first_day_seen
from fxtail.arrays import Ints
from fxtail.backtests.sums import SUMS, Tally
from fxtail.backtests.tracks import RECENT_DAYS, Track, compared_records, period_rows
from fxtail.conventions import SIDES
from fxtail.quotes.history import History
from schemas.frames import Rows, from_records
from schemas.tables import BACKTEST_SUMS, BACKTESTS, Relation
from tasks.forecast.job import CarriedSums, ModelJob, SeriesJob
from tasks.forecast.revisions import REVISIONS
from warehouse.tracks import StoredSums


def _definition(job: SeriesJob) -> str:
    """It names every model, since each is compared with the benchmark."""
    models = {model.name: model.confidences for model in job.models}
    parts = {"revision": REVISIONS["extras"], "bytes": SUMS.itemsize, "models": models}
    return json.dumps(parts, sort_keys=True)


def _judged_days(history: History) -> Ints:
    """Return the positions of the forecasts that a move has followed."""
    return history.first_forecast + np.flatnonzero(history.has_move[history.first_forecast + 1 :])


def carried_sums(job: SeriesJob, stored: Mapping[str, StoredSums]) -> CarriedSums | None:
    """Return the stored sums, if every model has them up to the same day of this history."""
    found, dates = [stored.get(model.name) for model in job.models], job.history.dates
    states = {sums and (sums.definition, np.datetime64(sums.through_date)) for sums in found}
    if len(states) > 1 or not (state := states.pop()):
        return None
    definition, through_date = state
    if definition != _definition(job) or through_date not in dates:
        return None
    packed = {model.name: stored[model.name].packed for model in job.models}
    return CarriedSums(int(np.searchsorted(dates, through_date)), packed)


def first_day_needed(job: SeriesJob) -> int:
    """Return the position of the first stored forecast that the job's backtests and alarms read."""
    if not job.carried:
        return 0
    recent = _judged_days(job.history)[-RECENT_DAYS:]
    of_alarms = first_day_seen(job.alarms_start, job.thresholds)
    return min(job.carried.start, of_alarms, *recent[:1].tolist())


def latest_backtests(
    job: SeriesJob, model_job: ModelJob, tracks: Mapping[str, Track]
) -> Iterator[tuple[Relation, Rows]]:
    """Yield a model's backtests of the periods "all" and "last_250", and its sums for the next run."""
    history, name, days = job.history, model_job.name, _judged_days(job.history)
    new_days, earlier = days, {}
    if job.carried:
        new_days, tallies = days[days >= job.carried.start], Tally.all_in(job.carried.packed[name])
        earlier = dict(zip(product(SIDES, model_job.confidences), tallies, strict=True))
    whole = compared_records(history, name, tracks, new_days, earlier)
    if len(days):
        recent = compared_records(history, name, tracks, days[-RECENT_DAYS:])
        rows = (
            *period_rows("all", history.dates[days[[0, -1]]], whole),
            *period_rows("last_250", history.dates[days[-RECENT_DAYS:]], recent),
        )
        yield BACKTESTS, {**from_records(rows), "as_of": history.dates[-1], "horizon_days": 1}
    packed = b"".join(record.tally.to_bytes() for record in whole.values())
    state = {"definition": _definition(job), "through_date": history.dates[-1], "sums": packed}
    yield BACKTEST_SUMS, from_records([state])
