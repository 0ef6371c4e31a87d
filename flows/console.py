"""Progress and remarks go to standard error, and results to standard output."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

_PLAIN_UPDATES = 4
_PIPED_WIDTH = 160


def output() -> Console:
    """Return a console for results, which prints text as it is: no markup, emoji or guessed colours."""
    width = None if sys.stdout.isatty() else _PIPED_WIDTH
    return Console(markup=False, emoji=False, highlight=False, width=width)


def say(message: str) -> None:
    """Print a remark to standard error at once."""
    print(message, file=sys.stderr, flush=True)


@contextmanager
def progress_bar(title: str, total: int) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each step. It draws a bar on a terminal, or a few lines in a log."""
    is_live = sys.stderr.isatty() and total > 0
    columns = (title, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=Console(stderr=True), transient=True)
    task = bar.add_task(title, total=total)

    def advance() -> None:
        bar.advance(task)
        done = int(bar.tasks[0].completed)
        if not is_live and done * _PLAIN_UPDATES // total > (done - 1) * _PLAIN_UPDATES // total:
            say(f"{title}: {done} of {total}")

    if is_live:
        bar.start()
    try:
        yield advance
    finally:
        if is_live:
            bar.stop()
