"""fxtail market"""

from flows.cli import options


def market(
    *,
    as_of: options.AsOf = None,
    show_all: options.All = False,
    format: options.Format = "table",
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Say how stressed the market is, and how much of each currency's move is its own.

    Example: `fxtail market --as-of 2018-08-10`
    """
    from flows.cli.compute.market import markets
    from flows.cli.opening import opened
    from flows.cli.show.market import show_markets

    with opened(config, warehouse, source, base, as_of=as_of) as (db, scope, settings):
        found = markets(db, scope, settings)
    show_markets(found, format, show_all)
    return 0
