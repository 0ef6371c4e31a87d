"""fxtail run"""

from importlib import import_module
from typing import Annotated, Any

from cyclopts import Parameter

from flows.cli import options


def run(
    *sources: str,
    base: options.NewBase = None,
    currency: Annotated[list[str] | None, Parameter(help="Fit only this one. Repeatable.")] = None,
    model: Annotated[list[str] | None, Parameter(help="A model to store. Repeatable.")] = None,
    as_of: options.AsOf = None,
    pair: options.Pair = None,
    column: options.Column = None,
    date_order: options.DateOrder = None,
    decimal: options.Decimal = None,
    sheet: options.Sheet = None,
    date_column: options.DateColumn = None,
    unit: options.Unit = None,
    trust: options.Trust = False,
    where: options.Where = None,
    ignore_column: options.IgnoreColumn = None,
    layout: options.Layout = None,
    save_layout: options.SaveLayout = None,
    source_name: Annotated[str | None, Parameter(help="Store files under this source.")] = None,
    indicators: Annotated[
        list[str] | None, Parameter(help="Monthly indicators: a file, or worldbank. Repeatable.")
    ] = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Load quotes, forecast every new day, and show today's risk.

    Example: `fxtail run ecb --currency TRY --currency ZAR`

    Parameters
    ----------
    sources
        snapshot (the default: ECB history, no network), ecb, h10, bis, frankfurter:PROVIDER,
        or files and folders.
    """
    from flows.cli.compute.status import after_run
    from flows.cli.show.status import show_run
    from flows.console import say
    from flows.runtime.server import prefect_api
    from schemas.loading import load_settings
    from tasks.alerts.failures import alerting_on_bad_settings, alerting_on_failure

    flags: dict[str, Any] = {
        "sources": list(sources),
        "base": base,
        "currencies": currency,
        "models": model,
        "as_of": as_of and as_of.isoformat(),
        "pair": pair,
        "column": column,
        "date_order": date_order,
        "decimal": decimal,
        "sheet": sheet,
        "date_column": date_column,
        "units": unit,
        "trust": trust or None,
        "source_name": source_name,
        "indicators": indicators,
        "where": where,
        "ignore_columns": ignore_column,
        "warehouse": warehouse and str(warehouse),
    }
    if layout or save_layout:
        from flows.cli.compute import layouts

        flags |= layouts.layout_flag(layout)
        if save_layout:
            given = load_settings(config, **flags)
            layouts.save_layout_of_run(
                given if layout else layouts.guessing_afresh(given), save_layout
            )
    with alerting_on_bad_settings(config, say):
        settings = load_settings(config, **flags)

    ready = []

    def prepare() -> None:
        from flows.runtime.compiling import compiling, load_filters

        with compiling():
            from flows.runtime import preflight

            preflight.check(settings, config)
            preflight.check_indicators(indicators or ())
            if settings.warehouse.exists():
                say("Starting Prefect.")
            else:
                say("Starting Prefect. A first run fits all history, in about a minute.")
            import_module("flows.daily")
            ready.append(preflight.Prepared(settings))
            ready[0].use_the_wait()
        load_filters()

    with alerting_on_failure(settings, say, config=config), prefect_api(meanwhile=prepare):
        from flows.daily import daily

        summary = daily(str(config) if config else None, flags, prepared=ready[0])
    show_run(after_run(summary, settings), summary.notes)
    for failure in summary.failures:
        say(f"Failed: {failure}")
    return 1 if summary.failures else 0
