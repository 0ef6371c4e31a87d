"""Wall time and peak memory."""

import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import psutil

T = TypeVar("T")
_EMPTY_FLOW = "import flows; from prefect import flow; flow(lambda: None, name='empty')()"
_EMPTY_ON_OURS = f"""
import os
from flows.runtime import interpreter, server
interpreter.tune_process()
with server.prefect_api(lambda: __import__("prefect.flow_engine")):
    {_EMPTY_FLOW}
os._exit(0)
"""


def timed(work: Callable[[], T], tries: int = 1) -> tuple[T, float]:
    """The result, and the seconds of the fastest try."""
    seconds = []
    for _ in range(tries):
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
    return result, min(seconds)


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float
    """Of the command and all that it starts, Prefect's server included."""


def _resident_bytes(pid: int) -> int:
    with contextlib.suppress(psutil.Error):
        parent = psutil.Process(pid)
        return sum(
            process.memory_info().rss for process in (parent, *parent.children(recursive=True))
        )
    return 0


def cost_of(command: list[str], folder: Path, **variables: str) -> Cost:
    folder.mkdir(parents=True, exist_ok=True)
    log, began, peak = folder / "command.log", time.perf_counter(), 0
    with log.open("wb") as output:
        process = subprocess.Popen(
            command, cwd=folder, env=os.environ | variables, stdout=output, stderr=output
        )
        while process.returncode is None:
            peak = max(peak, _resident_bytes(process.pid))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.25)
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{log.read_text('utf-8', 'replace')}")
    return Cost(time.perf_counter() - began, peak / 1e9)


def fxtail(folder: Path, *arguments: object, **variables: str) -> Cost:
    executable = Path(sys.executable).with_name("fxtail")
    return cost_of([str(executable), *map(str, arguments)], folder, **variables)


def empty_flow_seconds(folder: Path, on_our_server: bool = False) -> float:
    """The least that any run on Prefect can take. The first call in a folder makes its database."""
    script = _EMPTY_ON_OURS if on_our_server else _EMPTY_FLOW
    return cost_of([sys.executable, "-c", script], folder, **prefect_home(folder)).seconds


def prefect_home(folder: Path) -> dict[str, str]:
    return {"PREFECT_HOME": str(folder / "prefect")}
