"""fxtail diagnose"""

from typing import Annotated, Literal

from cyclopts import Parameter

from flows.cli import options


def diagnose(
    currency: str,
    /,
    *,
    model: Annotated[
        str | None, Parameter(help="Whose filter to examine. Default: garch-evt.")
    ] = None,
    criterion: Annotated[
        Literal["aic", "bic", "fpe", "hq", "shibata"],
        Parameter(help="Ranks the filters. Default: bic."),
    ] = "bic",
    as_of: options.AsOf = None,
    is_whole: options.All = False,
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Examine one currency's latest window: tests, filters, tails, and every method's VaR.

    Example: `fxtail diagnose TRY --model arma-egarch-ged-gpd --as-of 2018-08-09`

    Parameters
    ----------
    currency
        Its code, such as TRY.
    """
    from flows.cli.compute.diagnosis import diagnosis_of
    from flows.cli.opening import opened
    from flows.cli.show.diagnosis import show_diagnosis

    with opened(config, warehouse, source, base, as_of=as_of) as (db, scope, settings):
        diagnosis = diagnosis_of(db, scope, settings, currency, model, criterion)
    show_diagnosis(diagnosis, criterion, is_whole)
    return 0
