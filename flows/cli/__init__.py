"""The `fxtail` command. Each command imports what it needs when it runs, so help is instant."""

import io
import os
import sys
from collections.abc import Callable

from cyclopts import App, CycloptsError, Parameter

from flows.cli import (
    alert_test,
    alerts,
    backtest,
    diagnose,
    export,
    forget,
    init,
    market,
    portfolio,
    prune,
    publish,
    read,
    report,
    run,
    serve,
    sql,
    status,
    vulnerability,
)
from flows.runtime.interpreter import tune_process
from fxtail import __version__
from fxtail.errors import FxtailError

BAD_INPUT, INTERRUPTED = 2, 130

app = App(
    name="fxtail",
    version=__version__,
    help="Daily early warning of currency risk.\n\nExample: `fxtail run`, then `fxtail status`.",
    default_parameter=Parameter(negative=(), show_default=False),
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)
COMMANDS: tuple[Callable[..., int], ...] = (
    run.run,
    status.status,
    market.market,
    report.report,
    alerts.alerts,
    portfolio.portfolio,
    vulnerability.vulnerability,
    backtest.backtest,
    diagnose.diagnose,
    sql.sql,
    export.export,
    publish.publish,
    read.read,
    serve.serve,
    init.init,
    forget.forget,
    prune.prune,
)
for order, command in enumerate(COMMANDS):
    app.command(command, sort_key=order)
app.command(alert_test.send_test, name="test-alert", sort_key=len(COMMANDS))


def main(arguments: list[str] | None = None) -> int:
    """Run a command and return its exit code. An expected error is printed as one line."""
    try:
        code = app(arguments, exit_on_error=False, print_error=False)
        sys.stdout.flush()
    except CycloptsError as error:
        print(f"Error: {error} See `fxtail --help`.", file=sys.stderr)
        return BAD_INPUT
    except FxtailError as error:
        print(f"Error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return int(code or 0)


def main_and_exit() -> None:
    """Run `main`, and end the process without tearing the interpreter down.

    All work is closed by then. Tearing down would take a second, and after Ctrl-C wait for fits.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write files and pipes in a code page that lacks most names.
            is_ours = not stream.isatty() and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if is_ours else None, errors="replace")
    tune_process()
    code = main()
    sys.stderr.flush()
    os._exit(code)
