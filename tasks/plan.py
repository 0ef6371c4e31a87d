"""Decide what is missing from the warehouse, so that a run computes that and nothing else."""

import json
from collections.abc import Collection, Iterator
from dataclasses import asdict, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from fxtail.alarms.market import MarketStress
from fxtail.conventions import (
    HEADLINE_ES_CONFIDENCE,
    HEADLINE_VAR_CONFIDENCE,
    SeriesKey,
)
from fxtail.errors import unknown_name
from fxtail.quotes.history import History
from schemas.models import diagnosed_filter, model_of
from schemas.settings import Settings
from schemas.tables import ALARM_TASK, DIAGNOSTICS_TASK, EXTRAS_SUFFIX, HORIZONS_SUFFIX, SERIES
from tasks.forecast.backtests import carried_sums, first_day_needed
from tasks.forecast.job import ModelJob, SeriesJob
from tasks.forecast.revisions import REVISIONS, first_changed
from tasks.stage import Outcome, stage
from warehouse.drafts import Draft
from warehouse.quotes import anchored_histories, live_series
from warehouse.results import (
    Coverage,
    coverage,
    retire_results,
)
from warehouse.statements import Database
from warehouse.tracks import in_batches, stored_garch_sigma, stored_sums, stored_tracks

_ALL_HISTORY = date(1000, 1, 1)
_AFTER_FORECASTS = (
    ("extras", EXTRAS_SUFFIX, {"interval_level"}),
    ("horizons", HORIZONS_SUFFIX, {"horizons", "horizon_history", "paths"}),
)
"""A model's further tasks: the kind, its suffix in coverage, and the settings that decide it."""


class _Ledger:
    """Compares what each task of a series should be with what the warehouse has of it."""

    def __init__(self, history: History, done: dict[str, Coverage]) -> None:
        self._history, self._done = history, done
        self.due: dict[str, str] = {}
        self.outdated: dict[str, date] = {}
        """The day from which a task's stored rows no longer hold."""

    def _still_good(self, kind: str, stored: Coverage, parts: dict[str, Any]) -> int:
        """Return how many of the first days keep their rows, though the definition has changed."""
        old = json.loads(stored.definition)
        revision = old.pop("revision")
        is_revised = old == json.loads(json.dumps(parts))
        return first_changed(kind, revision, self._history) if is_revised else 0

    def first_missing(self, kind: str, task: str, earliest: int, **parts: Any) -> int:
        """Return the position of a task's first day to compute, and note it in `due` and `outdated`.

        `parts` are all that defines the task's results. The position is never before `earliest`.
        """
        definition = json.dumps({"revision": REVISIONS[kind], **parts}, sort_keys=True)
        dates, stored, start = self._history.dates, self._done.get(task), 0
        if stored:
            through = np.datetime64(stored.through_date)
            start = int(np.searchsorted(dates, through, "right"))
            if stored.definition != definition:
                good = self._still_good(kind, stored, parts)
                if good and through > dates[-1]:
                    return len(dates)  # a look at the past leaves the upgrade to a full run
                self.due[task], start = definition, min(start, good)
                if good < len(dates):
                    self.outdated[task] = dates[good].item() if good else _ALL_HISTORY
        start = max(start, earliest)
        if start < len(dates):
            self.due[task] = definition
        return start


def _job(
    key: SeriesKey, history: History, is_live: bool, done: dict[str, Coverage], settings: Settings
) -> SeriesJob:
    ledger, first = _Ledger(history, done), history.first_forecast
    names = settings.models_for(key.currency)
    # A trial of another model leaves the alarms on the headline, which is kept up to date.
    is_own_choice = settings.currency.get(key.currency) and settings.currency[key.currency].models
    keeps_headline = settings.headline in names or (settings.headline in done and not is_own_choice)
    headline, jobs = settings.headline if keeps_headline else names[0], []
    for name in [*(other for other in names if other != headline), headline]:
        model = model_of(name, settings)
        needed = (HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE) if name == headline else ()
        confidences = tuple(sorted({*settings.confidences, *needed}))
        parts = {"model": model.definition(), "confidences": confidences}
        start = ledger.first_missing("forecasts", name, first, **parts)
        later = [
            ledger.first_missing(
                kind, name + suffix, first, **parts, extras=settings.extras.model_dump(include=used)
            )
            for kind, suffix, used in _AFTER_FORECASTS
        ]
        jobs.append(ModelJob(name, model, confidences, start, *later))

    spec, window = diagnosed_filter(jobs[-1].model, settings.window)
    is_wanted = is_live and settings.extras.diagnostics
    is_due = is_wanted and ledger.first_missing(
        "diagnostics", DIAGNOSTICS_TASK, first, filter=asdict(spec), window=window
    ) < len(history)
    thresholds = settings.thresholds_for(key.currency)
    alarms_start = ledger.first_missing(
        "alarms",
        ALARM_TASK,
        0,
        headline=headline,
        model=jobs[-1].model.definition(),
        thresholds=thresholds.model_dump(),
    )
    diagnosed = (spec, window) if is_due else None
    return SeriesJob(
        key,
        history,
        is_live,
        tuple(jobs),
        settings.extras,
        diagnosed,
        thresholds,
        alarms_start,
        ledger.due,
        ledger.outdated,
    )


def _chosen(
    series: dict[SeriesKey, History],
    done: dict[SeriesKey, dict[str, Coverage]],
    sources: Collection[str],
    settings: Settings,
) -> list[SeriesKey]:
    keys = [key for key in series if key.source in sources]
    chosen = [key for key in keys if settings.fits(key.base, key.currency)]
    for currency in set(settings.currencies) - {key.currency for key in chosen}:
        raise unknown_name(
            "currency", currency, sorted({key.currency for key in keys} - {currency})
        )
    # Alarms that a revised quote has retired are replaced, whichever currencies were asked for.
    cut_short = [
        key
        for key in keys
        if ALARM_TASK in done.get(key, {}) and done[key][ALARM_TASK].is_cut_short
    ]
    return list(dict.fromkeys([*chosen, *cut_short]))


def _market(series: dict[SeriesKey, History], source: str, base: str) -> MarketStress:
    panel = {key.currency: history for key, history in series.items() if key[:2] == (source, base)}
    return MarketStress.of_panel(panel)


def missing_jobs(draft: Draft, sources: Collection[str], settings: Settings) -> list[SeriesJob]:
    """Return a job per series that lacks results, longest first. Retire results of an old definition."""
    series, done = anchored_histories(draft.db, settings.as_of), coverage(draft.db)
    live = set(live_series(series))
    chosen = _chosen(series, done, sources, settings)
    jobs = [_job(key, series[key], key in live, done.get(key, {}), settings) for key in chosen]
    jobs = [job for job in jobs if job.definitions]
    redefined = [(*job.key, *cut) for job in jobs for cut in job.outdated.items()]
    with draft.db.transaction():
        retire_results(draft, pd.DataFrame(redefined, columns=[*SERIES, "task", "from_date"]))

    markets = {panel: _market(series, *panel) for panel in {job.key[:2] for job in jobs}}
    jobs = [replace(job, market=markets[job.key[:2]]) for job in jobs]
    return sorted(jobs, key=lambda job: -job.days_to_fit)


@stage("plan")
def plan_jobs(
    draft: Draft, stored: Outcome[list[str]], settings: Settings
) -> Outcome[list[SeriesJob]]:
    """Find what the stored sources' series lack. The value is the jobs that compute it."""
    jobs = missing_jobs(draft, stored.value, settings)
    fits, redone = sum(job.days_to_fit for job in jobs), sum(bool(job.outdated) for job in jobs)
    done = f"{len(jobs):,} series need {fits:,} fits; {redone:,} have results of an old definition."
    return Outcome(jobs, done)


def with_stored_results(db: Database, jobs: list[SeriesJob]) -> Iterator[SeriesJob]:
    """Yield each job with its stored forecasts, which are read only when it is about to run."""
    sums = stored_sums(db) if jobs else {}
    by_key = {
        job.key: replace(job, carried=carried_sums(job, sums.get(job.key, {}))) for job in jobs
    }
    for series in in_batches({job.key: job.history for job in jobs}):
        wanted = {key: by_key[key].begun_models for key in series}
        since = min(history.dates[first_day_needed(by_key[key])] for key, history in series.items())
        tracks = stored_tracks(db, series, wanted, since.item())
        sigmas = stored_garch_sigma(db, {k: series[k] for k in series if "ensemble" in wanted[k]})
        for key in series:
            garch_sigma = sigmas.get(key, by_key[key].garch_sigma)
            yield replace(by_key[key], stored=tracks.pop(key), garch_sigma=garch_sigma)
