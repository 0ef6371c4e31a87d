"""All that is computed for one series: filter, tail, VaR and ES, outcomes, backtests, alarms."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from fxtail.alarms.assessment import assess, evidence_for
from fxtail.backtests.tracks import Track, backtest_rows, standard_periods
from fxtail.conventions import HEADLINE_VAR_CONFIDENCE
from fxtail.models.gaps import mark_gaps
from fxtail.models.outlook import Outlook, Workings
from schemas import tables
from schemas.frames import Rows, from_records
from schemas.tables import ALARM_TASK, DIAGNOSTICS_TASK, EXTRAS_SUFFIX, HORIZONS_SUFFIX, Relation
from tasks.forecast import rows
from tasks.forecast.extras import diagnostic_rows, interval_rows
from tasks.forecast.horizons import horizon_rows
from tasks.forecast.job import ModelJob, SeriesJob, SeriesResult

Parts = Iterator[tuple[Relation, Rows]]


def _new_days(job: SeriesJob, one: ModelJob, track: Track, workings: Workings) -> Parts:
    history, confidences = job.history, np.array(one.confidences)
    # The day before is forecast again, to judge it against the first new move.
    begin = max(one.start - 1, history.first_forecast)
    forecasts = one.model.forecast(history, begin, confidences, workings)
    mark_gaps(history, begin, forecasts.status, forecasts.reason)
    track.fill(begin, forecasts.var, forecasts.es, forecasts.pit)
    new, dates = forecasts[one.start - begin :], history.dates[one.start :]
    yield tables.FITS, rows.fit_rows(dates, new)
    yield tables.FORECASTS, rows.forecast_rows(dates, new, confidences)
    yield tables.OUTCOMES, rows.outcome_rows(history, begin, forecasts.pit)
    if forecasts.rankings is not None:
        rankings = forecasts.rankings[forecasts.rankings["as_of"] >= dates[0]]
        yield tables.RANKINGS, {str(name): column.to_numpy() for name, column in rankings.items()}


def _latest_outlook(job: SeriesJob, one: ModelJob, workings: Workings) -> Callable[[], Outlook]:
    """Worked out once, by the first task that needs it."""
    last = np.array([len(job.history) - 1])
    return cache(lambda: next(one.model.outlooks(job.history, last, workings)))


def _latest_day(
    job: SeriesJob, one: ModelJob, tracks: dict[str, Track], latest: Callable[[], Outlook]
) -> Parts:
    periods = standard_periods(job.history, tracks[one.name])
    tested = from_records(backtest_rows(job.history, one.name, tracks, periods))
    yield tables.BACKTESTS, {**tested, "as_of": job.history.dates[-1], "horizon_days": 1}
    if job.is_live:
        yield from interval_rows(job, one, latest())


def _alarms(job: SeriesJob, headline: Track) -> Parts:
    assert job.market is not None
    history, start = job.history, job.alarms_start
    for seen in evidence_for(
        history, *headline.at(HEADLINE_VAR_CONFIDENCE), job.market.on(history.dates)
    ):
        found = assess(seen, job.thresholds, start)
        labels = {"side": seen.side, "model": job.headline}
        yield (
            tables.ALARMS,
            {**rows.alarm_rows(seen, found, start), **labels},
        )
        yield tables.SIGNALS, {**rows.signal_rows(history, found), **labels}


def _of_model(one: ModelJob, parts: Parts) -> Parts:
    return ((table, {**part, "model": one.name}) for table, part in parts)


def _covered(job: SeriesJob, task: str, parts: Parts) -> list[tuple[Relation, Rows]]:
    """With the row that says how far the task has come."""
    coverage = from_records([{"task": task, "definition": job.definitions[task]}])
    through = {"through_date": job.history.dates[-1], "is_cut_short": False}
    found = [*parts, (tables.COVERAGE, {**coverage, **through})]
    return [(table, {**part, **job.key._asdict()}) for table, part in found]


def compute_series(job: SeriesJob) -> SeriesResult:
    """A task's fault costs only the tasks that rest on it."""
    days, workings = len(job.history), Workings(garch_sigma=job.garch_sigma)
    result = SeriesResult(job.key, {}, {}, job.headline)
    tracks: dict[str, Track] = {}

    def attempt(task: str, parts: Parts, start: int = 0) -> bool:
        try:
            if task in job.definitions:
                result.parts[task] = _covered(job, task, parts if start < days else iter(()))
        except Exception as error:
            result.drop(task, f"{type(error).__name__}: {error}")
        return task not in result.failures

    for one in job.models:
        track = job.stored.get(one.name) or Track.blank(days, one.confidences)
        if attempt(one.name, _of_model(one, _new_days(job, one, track, workings)), one.start):
            tracks[one.name] = track
    if job.headline in tracks:
        attempt(ALARM_TASK, _alarms(job, tracks[job.headline]), job.alarms_start)
    for one in job.models:
        if one.name in tracks:
            latest = _latest_outlook(job, one, workings)
            extras = _of_model(one, _latest_day(job, one, tracks, latest))
            attempt(one.name + EXTRAS_SUFFIX, extras, one.extras_start)
            horizons = _of_model(one, horizon_rows(job, one, workings, latest))
            attempt(one.name + HORIZONS_SUFFIX, horizons, one.horizons_start)
    attempt(DIAGNOSTICS_TASK, diagnostic_rows(job))
    return result
