"""fxtail status"""

from typing import Annotated

from cyclopts import Parameter

from flows.cli import options


def status(
    *,
    check: Annotated[
        bool, Parameter(help="Exit 1 if results are overdue or alerts undelivered.")
    ] = False,
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Show the latest risk, and whether the quotes are fresh.

    Example: `fxtail status --check`
    """
    from flows.cli.opening import opened
    from flows.cli.show.status import check_status, show_status

    with opened(config, warehouse, source, base) as (db, scope, settings):
        if check:
            return 0 if check_status(db, scope, settings) else 1
        show_status(db, scope)
    return 0
