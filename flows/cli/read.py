"""fxtail read"""

from pathlib import Path

from flows.cli import options


def read(
    file: Path,
    /,
    *,
    base: options.NewBase = None,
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
    indicators: bool = False,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Print a file's quotes as they would be stored, and say how it was understood.

    Example: `fxtail read rates.xlsx --pair USDTRY`

    Parameters
    ----------
    file
        CSV, TSV, zip, xlsx, xls, Parquet, XML, JSON or HTML; or a folder of them. Nothing is stored.
    indicators
        It holds monthly indicators, as for `fxtail run --indicators`.
    """
    from flows.cli.compute import layouts
    from flows.cli.compute.quotes import preview_of
    from flows.cli.show.quotes import print_indicators, print_quotes
    from schemas.loading import load_settings

    chosen = layouts.layout_flag(layout)
    settings = load_settings(
        config,
        base=base,
        pair=pair,
        column=column,
        date_order=date_order,
        decimal=decimal,
        sheet=sheet,
        date_column=date_column,
        units=unit,
        trust=trust or None,
        where=where,
        ignore_columns=ignore_column,
        warehouse=warehouse,
        **chosen,
    )
    if save_layout and not layout:
        settings = layouts.guessing_afresh(settings)
    if indicators or "indicators_layout" in chosen:
        alone = settings.model_copy(update={"sources": []})  # so that the filters are its own
        print_indicators(layouts.indicators_saving_layout(str(file), alone, save_layout))
    else:
        print_quotes(preview_of(file, settings, save_layout))
    return 0
