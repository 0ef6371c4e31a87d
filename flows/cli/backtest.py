"""fxtail backtest"""

from datetime import date
from typing import Annotated

from cyclopts import Parameter, validators

from flows.cli import options


def backtest(
    *,
    model: Annotated[
        list[str] | None, Parameter(help="Any model, stored or not. Repeatable.")
    ] = None,
    currency: Annotated[
        list[str] | None, Parameter(help="Only this one, in detail. Repeatable.")
    ] = None,
    confidence: Annotated[list[float] | None, Parameter(help="Such as 0.995. Repeatable.")] = None,
    first: Annotated[
        date | None, Parameter(name="--from", help="The first forecast to judge.")
    ] = None,
    last: Annotated[
        date | None, Parameter(name=("--to", "--as-of"), help="The last day to see.")
    ] = None,
    horizon: Annotated[
        int,
        Parameter(
            help="Days ahead. Above 1, periods are simulated, which takes a minute.",
            validator=validators.Number(gte=1, lte=250),
        ),
    ] = 1,
    format: options.Format = "table",
    is_whole: options.All = False,
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Judge the models and the alarms by what then happened. Nothing is stored.

    Example: `fxtail backtest --model ensemble --model raw-gpd --from 2015-01-01`
    """
    from flows.cli.compute.backtest import run_backtest
    from flows.cli.opening import opened
    from flows.cli.show.backtest import show_backtest

    flags = {"models": model, "currencies": currency, "confidences": confidence, "as_of": last}
    with opened(config, warehouse, source, base, **flags) as (db, scope, settings):
        result = run_backtest(db, scope, settings, first, horizon)
    show_backtest(result, horizon, format, bool(settings.currencies), is_whole)
    return 0
