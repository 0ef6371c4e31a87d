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
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Print a file's quotes as they would be stored, and say how it was understood.

    Example: `fxtail read rates.xlsx --pair USDTRY`

    Parameters
    ----------
    file
        CSV, TSV, zip, xlsx, xls, Parquet, XML, JSON or HTML; or a folder of them. Nothing is stored.
    """
    from flows.cli.compute.quotes import preview_of
    from flows.cli.show.quotes import print_quotes
    from schemas.loading import load_settings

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
        warehouse=warehouse,
    )
    print_quotes(preview_of(file, settings))
    return 0
