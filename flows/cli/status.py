"""fxtail status"""

from typing import Annotated

from cyclopts import Parameter

from flows.cli import options


def status(
    *,
    check: Annotated[
        bool,
        Parameter(help="Exit 1 if an input is at fault, results overdue or alerts undelivered."),
    ] = False,
    is_whole: options.All = False,
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Show the latest risk, and whether the quotes are fresh.

    Example: `fxtail status --check`
    """
    from flows.cli.compute.status import status_of
    from flows.cli.opening import opened
    from flows.cli.show.status import show_health, show_status

    with opened(config, warehouse, source, base) as (db, scope, settings):
        current = status_of(db, scope, settings)
    if check:
        show_health(current)
    else:
        show_status(current, is_whole)
    return int(check and not current.is_healthy)
