"""fxtail status"""

from typing import Annotated, Literal

from cyclopts import Parameter

from flows.cli import options


def status(
    *,
    check: Annotated[
        bool,
        Parameter(help="Exit 1 if an input is at fault, results overdue or alerts undelivered."),
    ] = False,
    is_whole: options.All = False,
    format: Annotated[
        Literal["table", "json"], Parameter(help="json is for outside monitors. Default: table.")
    ] = "table",
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Show the latest risk, and whether the quotes are fresh.

    Example: `fxtail status --check`

    It follows the sources and base in the settings. --source and --base choose others.
    """
    from flows.cli.compute.status import status_of
    from flows.cli.opening import opened
    from flows.cli.show.status import show_check, show_status
    from flows.cli.show.status_json import show_status_json

    with opened(config, warehouse, source, base) as (db, scope, settings):
        current = status_of(db, scope, settings)
    if format == "json":
        show_status_json(current)
    elif check:
        show_check(current)
    else:
        show_status(current, is_whole)
    return int(check and not current.is_healthy)
