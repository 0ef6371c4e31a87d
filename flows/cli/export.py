"""fxtail export"""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from flows.cli import options


def export(
    folder: Path,
    /,
    *,
    format: Annotated[Literal["parquet", "csv"], Parameter(help="Default: parquet.")] = "parquet",
    view: Annotated[list[str] | None, Parameter(help="Only this view. Repeatable.")] = None,
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Write each view to a file of its own.

    Example: `fxtail export out --format csv --view latest_risk --view alarms`

    Parameters
    ----------
    folder
        It is made if need be. Files of the same names in it are replaced.
    """
    from flows.cli.opening import opened
    from fxtail.errors import choose, counted
    from warehouse import exporting
    from warehouse.summaries import narrow

    known = {relation.name: relation for relation in exporting.EXPORTED}
    chosen = [choose("view", name, known) for name in view or known]
    with opened(config, warehouse, source, base) as (db, scope, _):
        narrow(db, scope)
        for relation in chosen:
            rows = exporting.export(db, relation, folder, format)
            print(f"{folder / relation.name}.{format}: {counted(rows, 'row')}")
    return 0
