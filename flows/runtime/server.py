"""The Prefect API for a command: the user's own if one is set, else a server on loopback."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

import httpx
from filelock import FileLock

from fxtail.errors import FxtailError

HOST = "127.0.0.1"
_START_SECONDS = 300
# By default the server writes each task's every state on its own, which can cost more than the task.
_BATCHED_WRITES = {
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "100",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_BATCH_SIZE": "100",
}


def _quieten_prefect() -> None:
    for name in ("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "PREFECT_SERVER_LOGGING_LEVEL"):
        os.environ.setdefault(name, "CRITICAL")
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL", "CRITICAL")
    bypassed = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = f"{bypassed},{HOST}" if bypassed else HOST


def _writable_home(stack: ExitStack) -> Path:
    home = Path(os.environ.get("PREFECT_HOME", "~/.prefect")).expanduser()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=home).close()
    except OSError:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fxtail-prefect-")))
        os.environ["PREFECT_HOME"] = str(home)
    return home


def _check_reachable(url: str) -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        error = client.api_healthcheck()
    if error is not None:
        raise FxtailError(
            f"The Prefect server at {httpx.URL(url).copy_with(userinfo=b'')} does not answer. "
            "Start it, or unset PREFECT_API_URL."
        )


def _wait_until_healthy(url: str, server: "subprocess.Popen[bytes]", log: IO[bytes]) -> None:
    deadline = time.monotonic() + _START_SECONDS
    with httpx.Client(timeout=1, trust_env=False, verify=False) as client:
        while server.poll() is None and time.monotonic() < deadline:
            try:
                client.get(f"{url}/health").raise_for_status()
                return
            except httpx.HTTPError:
                time.sleep(0.05)
    log.seek(0)
    lines = log.read().decode(errors="replace").strip().splitlines()
    errors = [line for line in lines if "Error" in line] or lines or ["no answer in time"]
    raise FxtailError(
        f"Prefect's server did not start ({errors[-1].strip()}). "
        "Try again with PREFECT_HOME set to an empty folder."
    )


def _server_environment(url: str, home: Path, has_ui: bool) -> dict[str, str]:
    # Prefect would copy its UI to where it is installed, which may be read-only.
    defaults = {"PREFECT_UI_STATIC_DIRECTORY": str(home / "fxtail-ui"), **_BATCHED_WRITES}
    return {**defaults, **os.environ, "PREFECT_API_URL": url, "PREFECT_UI_ENABLED": str(has_ui)}


def _stop(server: "subprocess.Popen[bytes]") -> None:
    assert server.stdin is not None
    server.stdin.close()
    server.wait()


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        raise FxtailError(f"Cannot listen on port {port}: {error.strerror}. Give --port.") from None


@contextmanager
def prefect_api(
    meanwhile: Callable[[], object] = lambda: None, port: int | None = None
) -> Iterator[str]:
    """Yield the API's address. With a `port` the server has its scheduler and UI as well.

    `meanwhile` runs while the server starts. Prefect's own temporary server would outlive a
    killed run, and print its tracebacks among our output.
    """
    _quieten_prefect()
    with ExitStack() as stack:
        home = _writable_home(stack)
        from prefect.settings import PREFECT_API_URL, temporary_settings

        if url := PREFECT_API_URL.value():
            meanwhile()
            _check_reachable(url)
            stack.callback(_flush_prefect)
            yield url
            return
        log = stack.enter_context(tempfile.TemporaryFile())
        # Two servers that migrate a new home at once trip over each other.
        with FileLock(home / "fxtail-start.lock"), _listen(port or 0) as listener:
            url = f"http://{HOST}:{listener.getsockname()[1]}/api"
            mode = "temporary" if port is None else "full"
            server = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-m",
                    "flows.runtime.server_process",
                    str(listener.fileno()),
                    mode,
                ],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                pass_fds=[listener.fileno()],
                start_new_session=True,  # Ctrl-C is for us: the server must record how we ended
                env=_server_environment(url, home, has_ui=mode == "full"),
            )
            stack.callback(_stop, server)
            meanwhile()
            _wait_until_healthy(url, server, log)
        stack.enter_context(temporary_settings({PREFECT_API_URL: url}))
        stack.callback(_flush_prefect)
        yield url


def _flush_prefect() -> None:
    """Send the last events and logs while there is still a server to take them."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (EventsWorker, APILogWorker):
        worker.drain_all(timeout=10)
