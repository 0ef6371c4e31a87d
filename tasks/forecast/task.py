"""The task that computes a series, or several if there are very many with little to do."""

from collections.abc import Callable, Iterator
from itertools import groupby, islice

from prefect import task
from prefect.cache_policies import NO_CACHE

from tasks.forecast.job import MANY_SERIES, SeriesJob, SeriesResult

_LIGHT_JOBS_PER_TASK = 8


class Parcel:
    """Prefect and Dask search every dataclass and tuple for futures, and rebuild them. Not this."""

    def __init__(self, jobs: list[SeriesJob], compute: Callable[[SeriesJob], SeriesResult]) -> None:
        self.jobs, self.compute = jobs, compute
        self.name = ", ".join(str(job.key) for job in jobs)


def grouped(jobs: Iterator[SeriesJob], count: int) -> Iterator[list[SeriesJob]]:
    """Recording a task takes Prefect a third as long as one series' new day takes to compute."""
    for is_shared, alike in groupby(jobs, lambda job: count >= MANY_SERIES and job.is_light):
        while group := list(islice(alike, _LIGHT_JOBS_PER_TASK if is_shared else 1)):
            yield group


# The computation is deterministic, so a second try would fail as the first did.
@task(cache_policy=NO_CACHE, retries=0, persist_result=False, task_run_name="assess {parcel.name}")
def assess_series(parcel: Parcel) -> list[SeriesResult | Exception]:
    """One series' failure costs the others nothing."""
    results: list[SeriesResult | Exception] = []
    for job in parcel.jobs:
        try:
            results.append(parcel.compute(job))
        except Exception as error:
            if len(parcel.jobs) == 1:
                raise
            results.append(error)
    return results
