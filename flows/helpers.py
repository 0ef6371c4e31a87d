"""Processes that compute for the fit tasks, when there are many series with a few new days each.

A backfill is mostly compiled code, which threads run side by side. One more day is mostly Python,
which they do not. Prefect's process runner costs more per task than such a day does, and the
standard library's pool imports the user's script again and outlives a killed run.
"""

import os
import queue
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection, Pipe

from tasks.forecast.compute import compute_series
from tasks.forecast.job import MANY_SERIES, SeriesJob, SeriesResult


class Helpers:
    def __init__(self, connections: list[Connection]) -> None:
        self._idle: queue.SimpleQueue[Connection] = queue.SimpleQueue()
        for connection in connections:
            self._idle.put(connection)

    def compute(self, job: SeriesJob) -> SeriesResult:
        """In the calling thread if no helper is left, or if one dies or fails on the job."""
        with suppress(queue.Empty, OSError, EOFError):
            if job.is_light:
                helper = self._idle.get_nowait()
                helper.send(job)
                result: SeriesResult | None = helper.recv()
                self._idle.put(helper)
                if result:
                    return result
        return compute_series(job)


def _stop(process: "subprocess.Popen[bytes]", connections: list[Connection]) -> None:
    for connection in connections:
        connection.close()
    try:
        process.wait(timeout=0.5)
    except subprocess.TimeoutExpired:  # still importing, or in the middle of a job
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def helpers_for(series: int, threads: int) -> Iterator[Helpers]:
    """They start at once, and import their libraries while the run stores its quotes."""
    pipes = [Pipe() for _ in range(threads if series >= MANY_SERIES and threads > 1 else 0)]
    ours, theirs = [one for one, _ in pipes], [one.fileno() for _, one in pipes]
    with ExitStack() as stack:
        with suppress(OSError):  # threads can do without
            if pipes:
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", "flows.helper_process", *map(str, theirs)],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    pass_fds=theirs,
                    start_new_session=True,  # Ctrl-C is for us
                )
                stack.callback(_stop, process, ours)
        for _, end in pipes:
            end.close()
        yield Helpers(ours)
