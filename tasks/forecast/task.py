"""The task that computes a series, or several if there are very many with little to do."""

from collections.abc import Iterator
from itertools import groupby, islice
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE

from fxtail.errors import counted
from tasks.forecast.compute import Compute, compute_all
from tasks.forecast.job import MANY_SERIES, SeriesJob
from tasks.stage import Outcome, reported

_LIGHT_JOBS_PER_TASK = 8


class Parcel:
    """The jobs of one task, hidden from Prefect and Dask.

    They search every dataclass and tuple for futures and rebuild it, but leave a plain class alone.
    """

    def __init__(self, jobs: list[SeriesJob], compute: Compute = compute_all) -> None:
        self.jobs, self.compute = jobs, compute
        self.name = ", ".join(str(job.key) for job in jobs)


def grouped(jobs: Iterator[SeriesJob], count: int) -> Iterator[list[SeriesJob]]:
    """Yield the jobs of each task: one, or several light ones if `count`, their total, is large.

    Recording a task takes Prefect a third as long as one series' new day takes to compute.
    """
    for is_shared, alike in groupby(jobs, lambda job: count >= MANY_SERIES and job.is_light):
        while group := list(islice(alike, _LIGHT_JOBS_PER_TASK if is_shared else 1)):
            yield group


# The computation is deterministic, so a second try would fail as the first did.
@task(
    name="forecast",
    task_run_name="forecast {parcel.name}",
    cache_policy=NO_CACHE,
    persist_result=False,
)
def forecast_series(parcel: Parcel) -> Any:
    """Compute each series in the parcel. If any part fails, the task is red but hands over the rest."""
    results = parcel.compute(parcel.jobs)
    done = f"Made {counted(sum(job.days_to_fit for job in parcel.jobs), 'fit')} of {parcel.name}."
    return reported(
        Outcome(
            results, done, failures=[failure for result in results for failure in result.failure]
        )
    )
