"""fxtail sql"""

import signal

from flows.cli import options


def sql(
    query: str,
    /,
    *,
    format: options.Format = "table",
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Run a read-only query on the warehouse.

    Example: `fxtail sql "SELECT currency, level, reasons FROM latest_risk WHERE is_alarm"`

    Parameters
    ----------
    query
        DuckDB SQL. SHOW TABLES lists the views.
    """
    from flows.cli.opening import opened
    from flows.cli.show.formats import print_rows
    from warehouse.asking import ask

    with opened(config, warehouse, source, base) as (db, scope, _):
        # DuckDB can take long to notice Ctrl-C, and a reader has nothing to tidy.
        handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            answer = ask(db, query, scope)
        finally:
            signal.signal(signal.SIGINT, handler)
        print_rows(*answer, format)
    return 0
