"""fxtail report"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli import options


def report(
    *,
    output: Annotated[
        Path | None,
        Parameter(help="Default: fxtail-report.html. FILE.xlsx is the month-end workbook."),
    ] = None,
    portfolio: Annotated[
        str | None,
        Parameter(help="The workbook's portfolio. Default: the settings', or the last one."),
    ] = None,
    as_of: options.AsOf = None,
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Write the morning report: one HTML file that works offline and can be mailed.

    Example: `fxtail report --as-of 2018-08-10 --output lira.html`
    """
    from flows.cli.opening import opened
    from tasks.report.write import write_report

    with opened(config, warehouse, source, base, as_of=as_of) as (db, scope, settings):
        path = output or settings.report or Path("fxtail-report.html")
        write_report(db, scope, settings, path, portfolio)
    print(f"Wrote {path} ({max(path.stat().st_size / 1e6, 0.1):.1f} MB).")
    return 0
