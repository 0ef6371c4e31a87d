"""A Prefect server on an inherited socket, which ends when its parent does, even by kill -9.

Run by flows.runtime.server, as: python -m flows.runtime.server_process SOCKET_FD MODE
"""

import os
import socket
import sys
import threading
import time

from flows.runtime.interpreter import tune_process

_GRACE_SECONDS = 4


def main(descriptor: int, mode: str) -> None:
    stop_requested = threading.Event()

    def watch_parent() -> None:
        sys.stdin.buffer.read()  # returns when the parent's end of the pipe closes
        stop_requested.set()
        time.sleep(_GRACE_SECONDS)
        os._exit(0)

    threading.Thread(target=watch_parent, daemon=True).start()
    tune_process()
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=mode == "temporary", final=True)
    server = uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="on"))

    def stop_server() -> None:
        stop_requested.wait()
        server.should_exit = True

    threading.Thread(target=stop_server, daemon=True).start()
    server.run(sockets=[socket.socket(fileno=descriptor)])
    os._exit(0 if server.started else 1)  # tearing down the interpreter would take a second more


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
