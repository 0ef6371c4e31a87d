"""All that is computed for one series: filter, tail, VaR and ES, outcomes, backtests, alarms."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from fxtail.alarms.assessment import assess, evidence_for
from fxtail.backtests.tracks import Track
from fxtail.conventions import HEADLINE_VAR_CONFIDENCE
from fxtail.models.gaps import mark_gaps
from fxtail.models.outlook import Outlook, Workings
from schemas import tables
from schemas.frames import Rows, from_records
from schemas.tables import ALARM_TASK, DIAGNOSTICS_TASK, EXTRAS_SUFFIX, HORIZONS_SUFFIX, Relation
from tasks.forecast import rows
from tasks.forecast.backtests import latest_backtests
from tasks.forecast.extras import diagnostic_rows, interval_rows
from tasks.forecast.horizons import horizon_rows
from tasks.forecast.job import ModelJob, SeriesJob, SeriesResult

Parts = Iterator[tuple[Relation, Rows]]
Compute = Callable[[list[SeriesJob]], list[SeriesResult]]


def _new_days(job: SeriesJob, model_job: ModelJob, track: Track, workings: Workings) -> Parts:
    history, confidences = job.history, np.array(model_job.confidences)
    # The day before is forecast again, to judge it against the first new move.
    begin = max(model_job.start - 1, history.first_forecast)
    forecasts = model_job.model.forecast(history, begin, confidences, workings)
    mark_gaps(history, begin, forecasts.status, forecasts.reason)
    track.fill(begin, forecasts.var, forecasts.es, forecasts.pit)
    new, dates = forecasts[model_job.start - begin :], history.dates[model_job.start :]
    yield tables.FITS, rows.fit_rows(dates, new)
    yield tables.FORECASTS, rows.forecast_rows(dates, new, confidences)
    yield tables.OUTCOMES, rows.outcome_rows(history, begin, forecasts.pit)
    if forecasts.rankings is not None:
        rankings = forecasts.rankings[forecasts.rankings["as_of"] >= dates[0]]
        yield tables.RANKINGS, {str(name): column.to_numpy() for name, column in rankings.items()}


def _latest_outlook(
    job: SeriesJob, model_job: ModelJob, workings: Workings
) -> Callable[[], Outlook]:
    """Return a function that gives the last day's outlook, and works it out only once."""
    last = np.array([len(job.history) - 1])
    return cache(lambda: next(model_job.model.outlooks(job.history, last, workings)))


def _latest_day(
    job: SeriesJob, model_job: ModelJob, tracks: dict[str, Track], latest: Callable[[], Outlook]
) -> Parts:
    yield from latest_backtests(job, model_job, tracks)
    if job.is_live:
        yield from interval_rows(job, model_job, latest())


def _alarms(job: SeriesJob, headline: Track) -> Parts:
    assert job.market is not None
    history, start = job.history, job.alarms_start
    for evidence in evidence_for(
        history, *headline.at(HEADLINE_VAR_CONFIDENCE), job.market.on(history.dates)
    ):
        assessment = assess(evidence, job.thresholds, start)
        labels = {"side": evidence.side, "model": job.headline}
        yield (
            tables.ALARMS,
            {**rows.alarm_rows(evidence, assessment, start), **labels},
        )
        yield tables.SIGNALS, {**rows.signal_rows(history, assessment), **labels}


def _of_model(model_job: ModelJob, parts: Parts) -> Parts:
    return ((table, {**part, "model": model_job.name}) for table, part in parts)


def _covered(job: SeriesJob, task: str, parts: Parts) -> list[tuple[Relation, Rows]]:
    """Return a task's parts and its row of coverage, each labelled with the series' key."""
    coverage = from_records([{"task": task, "definition": job.definitions[task]}])
    through = {"through_date": job.history.dates[-1], "is_cut_short": False}
    all_parts = [*parts, (tables.COVERAGE, {**coverage, **through})]
    return [(table, {**part, **job.key._asdict()}) for table, part in all_parts]


def compute_series(job: SeriesJob) -> SeriesResult:
    """Run every task that is due for one series, and return its rows and failures by task.

    A task that fails costs only itself and the tasks that rest on it.
    """
    job = replace(job, history=replace(job.history))  # what is derived from it goes with the job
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

    for model_job in job.models:
        track = job.stored.get(model_job.name) or Track.blank(days, model_job.confidences)
        if attempt(
            model_job.name,
            _of_model(model_job, _new_days(job, model_job, track, workings)),
            model_job.start,
        ):
            tracks[model_job.name] = track
    if job.headline in tracks:
        attempt(ALARM_TASK, _alarms(job, tracks[job.headline]), job.alarms_start)
    for model_job in job.models:
        if model_job.name in tracks:
            latest = _latest_outlook(job, model_job, workings)
            extras = _of_model(model_job, _latest_day(job, model_job, tracks, latest))
            attempt(model_job.name + EXTRAS_SUFFIX, extras, model_job.extras_start)
            horizons = _of_model(model_job, horizon_rows(job, model_job, workings, latest))
            attempt(model_job.name + HORIZONS_SUFFIX, horizons, model_job.horizons_start)
    attempt(DIAGNOSTICS_TASK, diagnostic_rows(job))
    return result


def compute_all(jobs: list[SeriesJob]) -> list[SeriesResult]:
    return [compute_series(job) for job in jobs]
