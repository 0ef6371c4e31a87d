"""A run that kills itself with SIGKILL during its nth step of some stage."""

import os
import shutil
import signal
import threading
from collections import Counter
from pathlib import Path

from flows import daily  # noqa: F401  (imported once, before the fork)
from flows.cli import main
from fxtail.filters import arch_engine  # noqa: F401
from tasks.alerts import task as alerting
from warehouse import drafts, migrating
from warehouse.statements import Database

STAGES = ("ingest", "write", "migration", "publish", "alert")


def _stage_of(statement):
    file, _, name = statement.partition(".")
    by_file = {"quotes": "ingest", "format": "migration", "alerts": "alert"}
    return "publish" if name == "finish" else by_file.get(file, "write")


def run_until(arguments, folder, environment, point, counts):
    """`point` is (stage, step, delay), or None to finish and send back how many steps there were."""
    os.chdir(folder)
    os.environ.update(environment)
    steps, timers = Counter(), []

    def step(stage):
        steps[stage] += 1
        if point and (stage, steps[stage]) == point[:2]:
            timer = threading.Timer(point[2], os.kill, (os.getpid(), signal.SIGKILL))
            timers.append(timer)
            timer.start()
            if not point[2]:
                timer.join()

    def watch(owner, name, stage_of):
        original = getattr(owner, name)

        def watched(*arguments, **keywords):
            step(stage_of(*arguments))
            return original(*arguments, **keywords)

        setattr(owner, name, watched)

    watch(Database, "run", lambda _db, name, *_: _stage_of(name))
    for owner, name, stage in (
        (shutil, "copyfile", "migration"),
        (migrating, "scripts_in", "migration"),
        (migrating, "_comments", "migration"),
        (drafts, "_published_state", "publish"),
        (drafts, "sync", "publish"),
        (Path, "rename", "publish"),
        (Path, "chmod", "publish"),
        (Path, "replace", "publish"),
        (alerting, "send", "alert"),
    ):
        watch(owner, name, lambda *_, stage=stage: stage)
    code = main(arguments)
    for timer in timers:  # a delay after the last step may outlast the run
        timer.join()
    counts.send(steps)
    os._exit(code)
