"""More processes for a run with very many series that each have a new day or two.

Such a day is mostly Python, which holds the GIL, so threads would only take turns. A backfill is
compiled code, and stays on threads. Each process takes about two seconds to start.
"""

import multiprocessing
import os
import queue
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

from loky import BrokenProcessPool, ProcessPoolExecutor

from flows.runtime.interpreter import tune_process
from tasks.forecast.compute import Compute, compute_all
from tasks.forecast.job import SeriesJob, SeriesResult

LIGHT_JOBS_PER_PROCESS = 50


def _start(lifeline: Any) -> None:
    """Prepare a new process. It ends when the run's end of the pipe closes, as after a kill."""

    def end_with_the_run() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    threading.Thread(target=end_with_the_run, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run
    tune_process()


def _compute_in(pool: ProcessPoolExecutor, jobs: list[SeriesJob]) -> list[SeriesResult]:
    with suppress(BrokenProcessPool, OSError):
        results: list[SeriesResult] = pool.submit(compute_all, jobs).result()
        return results
    return compute_all(jobs)  # the process has died, or could not start


@contextmanager
def _quiet_tracker() -> Iterator[None]:
    """A pool starts a tracker, which would warn of each semaphore that it frees after Ctrl-C."""
    is_ours = "PYTHONWARNINGS" not in os.environ
    os.environ.setdefault("PYTHONWARNINGS", "ignore")
    try:
        yield
    finally:
        if is_ours:
            del os.environ["PYTHONWARNINGS"]


@contextmanager
def _other_processes(count: int) -> Iterator[list[Compute]]:
    """Yield a function for each, or none in a sandbox that has no semaphores."""
    with ExitStack() as stack:
        lifeline, _ours = (stack.enter_context(end) for end in multiprocessing.Pipe(duplex=False))
        places: list[Compute] = []
        with suppress(OSError, NotImplementedError), _quiet_tracker():
            pool = ProcessPoolExecutor(
                count, initializer=_start, initargs=(lifeline,), env={"PYTHONSAFEPATH": "1"}
            )
            stack.callback(pool.shutdown, kill_workers=True)
            places = [partial(_compute_in, pool)] * count
        yield places


@contextmanager
def computing_on_cores(jobs: list[SeriesJob], cores: int) -> Iterator[Compute]:
    """Yield a function that computes jobs here, or in another process if that pays for its start."""
    others = min(cores, sum(job.is_light for job in jobs) // LIGHT_JOBS_PER_PROCESS) - 1
    if others < 1:
        yield compute_all
        return
    with _other_processes(others) as places:
        free: queue.SimpleQueue[Compute] = queue.SimpleQueue()
        for place in (*places, compute_all):
            free.put(place)

        def compute(group: list[SeriesJob]) -> list[SeriesResult]:
            if not all(job.is_light for job in group):
                return compute_all(group)
            place = free.get()
            try:
                return place(group)
            finally:
                free.put(place)

        yield compute
