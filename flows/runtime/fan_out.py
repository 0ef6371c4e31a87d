"""Run the series' tasks, on threads or on Dask, and write each result as it comes."""

import queue
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from prefect.futures import PrefectFuture
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from flows.console import progress_bar
from flows.helpers import Helpers
from flows.runtime.dask_cluster import dask_runner
from fxtail.alerts.rows import Failure
from schemas.settings import Settings
from tasks.forecast.compute import compute_series
from tasks.forecast.job import SeriesJob, SeriesResult
from tasks.forecast.task import Parcel, assess_series, grouped
from tasks.plan import with_stored_results
from tasks.store_results import ResultWriter
from warehouse.drafts import Draft


@contextmanager
def _workers(settings: Settings) -> Iterator[tuple[TaskRunner[Any], int]]:
    if settings.dask_scheduler:
        with dask_runner(settings.dask_scheduler) as cluster:
            yield cluster
        return
    runner: ThreadPoolTaskRunner[Any] = ThreadPoolTaskRunner(settings.thread_count).__enter__()
    try:
        yield runner, settings.thread_count
    except Exception:
        runner.__exit__(None, None, None)
        raise
    runner.__exit__(None, None, None)  # not on Ctrl-C, which must not wait for fits to finish


def _results_of(future: PrefectFuture[Any], count: int) -> list[SeriesResult | BaseException]:
    try:
        found = future.result(raise_on_failure=False)
    except Exception as error:  # Dask gives up on a task that has outlived several workers
        found = error
    return [found] * count if isinstance(found, BaseException) else list(found)


def assess_in_parallel(
    jobs: list[SeriesJob], draft: Draft, settings: Settings, helpers: Helpers
) -> list[Failure]:
    writer, running = ResultWriter(draft), dict[Any, list[SeriesJob]]()
    compute = compute_series if settings.dask_scheduler else helpers.compute
    waiting = grouped(with_stored_results(draft.db, jobs), len(jobs))
    finished: queue.SimpleQueue[PrefectFuture[Any]] = queue.SimpleQueue()
    with (
        _workers(settings) as (runner, count),
        progress_bar("Fitting series", len(jobs)) as advance,
    ):
        while True:
            # Enough are queued to keep every worker busy, and too few for results to pile up.
            for group in islice(waiting, 2 * count - len(running)):
                future = runner.submit(assess_series, {"parcel": Parcel(group, compute)})
                running[future.task_run_id] = group
                future.add_done_callback(finished.put)
            if not running:
                break
            done = finished.get()
            group = running.pop(done.task_run_id)
            for job, result in zip(group, _results_of(done, len(group)), strict=True):
                if isinstance(result, BaseException):
                    failed = {job.headline: f"{type(result).__name__}: {result}"}
                    result = SeriesResult(job.key, {}, failed, job.headline)
                writer.add(result)
                advance()
            group.clear()  # Prefect's objects hold the parcel, and with it all stored forecasts
    writer.flush()
    draft.count(series_failed=len(writer.failures))
    return writer.failures
