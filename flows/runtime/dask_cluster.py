"""Send the fit tasks to a Dask cluster."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fxtail.errors import FxtailError, InputError

_CONNECT_SECONDS = 20


def require_real_server() -> None:
    """Raise InputError unless PREFECT_API_URL is set, which Dask's workers need."""
    from prefect.settings import PREFECT_API_URL

    if not PREFECT_API_URL.value():
        raise InputError(
            "dask_scheduler needs a Prefect server that the workers can reach; without one, each "
            "would start its own and leave it running. Start one, and set PREFECT_API_URL."
        )


@contextmanager
def dask_runner(address: str) -> Iterator[tuple[Any, int]]:
    """Connect to a Dask scheduler, and yield the task runner and the cluster's number of threads."""
    require_real_server()
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise InputError(
            "dask_scheduler needs the dask extra. Install it: pip install '.[dask]'"
        ) from None
    logging.getLogger("distributed").setLevel(logging.ERROR)
    runner: Any = DaskTaskRunner(address=address, client_kwargs={"timeout": _CONNECT_SECONDS})
    with runner:
        try:
            runner.client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError):
            raise FxtailError(
                f"No Dask scheduler with a worker answers at {address}. "
                "Start them, or unset dask_scheduler."
            ) from None
        yield runner, sum(runner.client.nthreads().values())
