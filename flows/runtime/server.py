"""The Prefect API for a command: the user's own if one is set, else a server on loopback."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO

import httpx
from filelock import FileLock

from flows.runtime.server_process import HOST
from fxtail.errors import FxtailError
from fxtail.sources.network import bypass_proxy

_START_SECONDS = 300
_OWN_HOME = "~/.fxtail/prefect"
# By default the server writes each task's every state on its own, which can cost more than the task.
_BATCHED_WRITES = {
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "100",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_BATCH_SIZE": "100",
}


def _quieten_prefect() -> None:
    for name in ("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "PREFECT_SERVER_LOGGING_LEVEL"):
        os.environ.setdefault(name, "CRITICAL")
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL", "CRITICAL")


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _writable_home(stack: ExitStack) -> tuple[Path, bool]:
    """Return the home folder for our server, and whether it is ours alone.

    The client keeps the user's home, for their profile, unless ours is not writable: then both get
    a temporary one.
    """
    given = os.environ.get("PREFECT_HOME")
    home = Path(given or _OWN_HOME).expanduser()
    if _is_writable(home):
        return home, not given
    scratch = tempfile.TemporaryDirectory(prefix="fxtail-prefect-", ignore_cleanup_errors=True)
    os.environ["PREFECT_HOME"] = stack.enter_context(scratch)
    return Path(scratch.name), True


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


def _server_environment(home: Path, is_own: bool, has_ui: bool) -> dict[str, str]:
    # Prefect would copy its UI to where it is installed, which may be read-only.
    defaults = {"PREFECT_UI_STATIC_DIRECTORY": str(home / "fxtail-ui"), **_BATCHED_WRITES}
    inherited = dict(os.environ)
    if is_own:  # so no setting of the user's may lead it to their database
        theirs = ("PREFECT_PROFILE", "PREFECT_API_DATABASE_", "PREFECT_SERVER_DATABASE_")
        inherited = {
            name: value for name, value in inherited.items() if not name.startswith(theirs)
        }
        inherited["PREFECT_HOME"] = str(home)
        defaults["PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED"] = "events,flow_runs"
    return {**defaults, **inherited, "PREFECT_UI_ENABLED": str(has_ui)}


def _stop(server: "subprocess.Popen[bytes]") -> None:
    for pipe in filter(None, (server.stdin, server.stdout)):
        pipe.close()
    server.wait()


def _launch(
    home: Path, is_own: bool, port: int | None, log: IO[bytes], stack: ExitStack
) -> "subprocess.Popen[bytes]":
    mode = "temporary" if port is None else "full"
    server = subprocess.Popen(
        [sys.executable, "-P", "-m", "flows.runtime.server_process", str(port or 0), mode],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log,
        cwd=home if is_own else None,  # away from a prefect.toml or .env
        env=_server_environment(home, is_own, has_ui=mode == "full"),
        # Ctrl-C is for us: the server must record how we ended. Each system ignores the other's way.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    stack.callback(_stop, server)
    return server


def _start(server: "subprocess.Popen[bytes]", port: int | None) -> str:
    assert server.stdin is not None
    assert server.stdout is not None
    answer = server.stdout.readline().decode(errors="replace").strip()
    if answer and not answer.isdigit():
        raise FxtailError(f"Cannot listen on port {port}: {answer}. Give --port.")
    with suppress(OSError):  # if it has ended, its log will say why
        server.stdin.write(b"\n")
    return f"http://{HOST}:{answer or 0}/api"


@contextmanager
def prefect_api(
    meanwhile: Callable[[], object] = lambda: None, port: int | None = None
) -> Iterator[str]:
    """Yield the API's address. With a `port` the server has its scheduler and UI as well.

    `meanwhile` runs while the server starts. Prefect's own temporary server would outlive a
    killed run, and print its tracebacks among our output.
    """
    _quieten_prefect()
    bypass_proxy(HOST)
    with ExitStack() as stack:
        home, is_own = _writable_home(stack)
        log = stack.enter_context(tempfile.TemporaryFile())
        launch = partial(_launch, home, is_own, port, log, stack)
        # To learn whether a profile names a server takes over a second, in which ours can load.
        server = launch() if port is None and "PREFECT_API_URL" not in os.environ else None
        from prefect.settings import PREFECT_API_URL, temporary_settings

        if url := PREFECT_API_URL.value():
            if server:
                _stop(server)
            meanwhile()
            _check_reachable(url)
            stack.callback(_flush_prefect)
            yield url
            return
        server = server or launch()
        # Two servers that migrate a new home at once trip over each other.
        with FileLock(home / "fxtail-start.lock"):
            url = _start(server, port)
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
