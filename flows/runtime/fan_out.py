"""Run the series' tasks, on threads or on Dask, and store their results as they come."""

import queue
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from prefect.futures import PrefectFuture
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from flows.console import progress_bar
from flows.runtime.dask_cluster import dask_runner
from flows.runtime.processes import computing_on_cores
from schemas.settings import Settings
from tasks.forecast.compute import Compute, compute_all
from tasks.forecast.job import SeriesJob, SeriesResult, fit_of
from tasks.forecast.task import Parcel, forecast_series, grouped
from tasks.plan import with_stored_results
from tasks.stage import Outcome, PartlyDoneError, edges_from, joined
from tasks.store_results import Computed, in_batches, store_results
from warehouse.drafts import Draft


@contextmanager
def _workers(
    settings: Settings, jobs: list[SeriesJob]
) -> Iterator[tuple[TaskRunner[Any], int, Compute]]:
    """Yield what runs the tasks, how many it runs at once, and the function that they call."""
    if settings.dask_scheduler:
        with dask_runner(settings.dask_scheduler) as cluster:
            yield (*cluster, compute_all)
        return
    runner: ThreadPoolTaskRunner[Any] = ThreadPoolTaskRunner(settings.thread_count).__enter__()
    try:
        with computing_on_cores(jobs, settings.thread_count) as compute:
            yield runner, settings.thread_count, compute
    except Exception:
        runner.__exit__(None, None, None)
        raise
    runner.__exit__(None, None, None)  # not on Ctrl-C, which must not wait for fits to finish


def _outcome_of(future: PrefectFuture[Any], jobs: list[SeriesJob]) -> Computed:
    try:
        result = future.result(raise_on_failure=False)
    except Exception as error:  # Dask gives up on a task that has outlived several workers
        result = error
    if isinstance(result, PartlyDoneError):
        return result.outcome
    if isinstance(result, Outcome):
        return result
    cause = f"{type(result).__name__}: {result}"
    return Outcome(
        [SeriesResult(job.key, {}, {job.headline: cause}, job.headline) for job in jobs], ""
    )


def _computed(
    draft: Draft, plan: Outcome[list[SeriesJob]], settings: Settings
) -> Generator[Computed, None, None]:
    jobs, running = plan.value, dict[Any, list[SeriesJob]]()
    waiting = grouped(with_stored_results(draft.db, jobs), len(jobs))
    finished: queue.SimpleQueue[PrefectFuture[Any]] = queue.SimpleQueue()
    with (
        _workers(settings, jobs) as (runner, count, compute),
        progress_bar("Fitting series", len(jobs)) as advance,
    ):
        while True:
            # Enough are queued to keep every worker busy, and too few for results to pile up.
            for group in islice(waiting, 2 * count - len(running)):
                future = runner.submit(
                    forecast_series, {"parcel": Parcel(group, compute)}, edges_from([plan])
                )
                running[future.task_run_id] = group
                future.add_done_callback(finished.put)
            if not running:
                return
            done = finished.get()
            group = running.pop(done.task_run_id)
            yield _outcome_of(done, group)
            for _ in group:
                advance()
            group.clear()  # Prefect's objects hold the parcel, and with it all stored forecasts


def forecast_in_parallel(
    draft: Draft, plan: Outcome[list[SeriesJob]], settings: Settings
) -> Outcome[None]:
    """Compute the plan's jobs in parallel, and store their results in batches as they finish.

    The outcome has every series' failure, and gives the next stage an edge from each task that
    stored results.
    """
    with closing(_computed(draft, plan, settings)) as computed:
        stored = [store_results(draft, *batch) for batch in in_batches(computed)]
    together = joined(None, stored or [plan])
    together.failures = tuple(failure for outcome in stored for failure in outcome.value)
    together.tried = tuple(fit_of(job.key) for job in plan.value)
    return together
