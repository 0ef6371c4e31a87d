"""A Prefect server on loopback, which ends when its parent does, even by kill -9.

Run by flows.runtime.server, as: python -m flows.runtime.server_process PORT MODE
It answers on standard output with its port, or with why it cannot listen. It touches no database
until a byte comes on standard input.
"""

import asyncio
import os
import socket
import sys
import threading
import time
from contextlib import suppress
from typing import Any

from flows.runtime.interpreter import tune_process
from flows.runtime.same_origin import guarded

HOST = "127.0.0.1"
_GRACE_SECONDS = 4


def _watch_parent() -> tuple[threading.Event, threading.Event]:
    """Return two events: the parent has asked for the server, and the parent has closed its pipe."""
    # On Windows, libraries hang as they load while a thread waits on standard input itself.
    pipe, is_wanted, stop_requested = os.dup(0), threading.Event(), threading.Event()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def watch() -> None:
        with suppress(OSError):
            while os.read(pipe, 1):  # until the parent's end closes
                is_wanted.set()
        stop_requested.set()
        time.sleep(_GRACE_SECONDS if is_wanted.is_set() else 0)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
    return is_wanted, stop_requested


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        print(error.strerror, flush=True)
        os._exit(1)
    print(listener.getsockname()[1], flush=True)
    os.dup2(2, 1)
    return listener


async def _prune_once(server: Any) -> None:
    """Delete old flow runs. Prefect's own service does it hourly, but never in a temporary server."""
    from prefect.server.database import provide_database_interface
    from prefect.server.services.db_vacuum import vacuum_old_flow_runs
    from prefect.settings import get_current_settings

    if "flow_runs" in get_current_settings().server.services.db_vacuum.enabled_vacuum_types:
        while not server.started:
            await asyncio.sleep(0.05)
        await vacuum_old_flow_runs(db=provide_database_interface())


def main(port: int, mode: str) -> None:
    """Serve on `port`, or on any free one if it is 0. `mode` is "temporary" or "full"."""
    (is_wanted, stop_requested), listener = _watch_parent(), _listen(port)
    port = listener.getsockname()[1]
    os.environ["PREFECT_API_URL"] = f"http://{HOST}:{port}/api"
    tune_process()
    import uvicorn
    from prefect.server.api.server import create_app

    is_wanted.wait()
    app = guarded(create_app(ephemeral=mode == "temporary", final=True), port)
    server = uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="on"))

    def stop_server() -> None:
        stop_requested.wait()
        server.should_exit = True

    async def serve() -> None:
        pruning = [asyncio.create_task(_prune_once(server))] if mode == "temporary" else []
        await server.serve([listener])
        for task in pruning:
            task.cancel()
        os._exit(0 if server.started else 1)  # tearing down the interpreter would take a second

    threading.Thread(target=stop_server, daemon=True).start()
    asyncio.run(serve())


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
