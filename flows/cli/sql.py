"""fxtail sql"""

import signal

from flows.cli import options


def sql(
    query: str,
    /,
    *,
    format: options.Format = "table",
    run: int | None = None,
    known_at: str | None = None,
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Run a read-only query on the warehouse.

    Example: `fxtail sql "SELECT source, base, currency, reasons FROM latest_risk WHERE is_alarm"`

    Parameters
    ----------
    query
        DuckDB SQL. SHOW TABLES lists the views.
    run
        Answer as the views stood after this run. The table `runs` lists them.
    known_at
        Answer as they stood at this time, such as "2026-03-31 18:00". UTC, unless it has an offset.
    """
    from flows.cli.show.formats import print_rows
    from flows.console import say
    from fxtail.errors import InputError
    from schemas.loading import load_settings
    from warehouse.asking import ask
    from warehouse.opening import read_only
    from warehouse.summaries import Scope, series_in

    if run is not None and known_at is not None:
        raise InputError("--run and --known-at each choose a past run. Give one of them.")
    scope = Scope.named(source, base)
    with read_only(load_settings(config, warehouse=warehouse).warehouse) as db:
        then = None
        if run is not None or known_at is not None:
            from warehouse import past

            then = past.known_at(db, str(known_at)) if run is None else past.after_run(db, run)
            past.show_as_it_stood(db, then)
        if source or base:
            series_in(db, scope)
        # DuckDB can take long to notice Ctrl-C, and a reader has nothing to tidy.
        handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            answer = ask(db, query, scope)
        finally:
            signal.signal(signal.SIGINT, handler)
        if then:
            say(f"As of run {then.run_id}, published at {then.finished_at:%Y-%m-%d %H:%M:%S} UTC.")
        print_rows(*answer, format)
    return 0
