"""fxtail portfolio"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli import options


def portfolio(
    file: Path,
    /,
    *,
    home: Annotated[
        str | None, Parameter(help="The currency to count in. Default: the base.")
    ] = None,
    shock: Annotated[
        list[str] | None, Parameter(help='A scenario, such as "TRY -30%". Repeatable.')
    ] = None,
    dry_run: Annotated[bool, Parameter(help="Show the result without storing it.")] = False,
    decimal: options.Decimal = None,
    as_of: options.AsOf = None,
    source: options.Source = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Measure positions in money: VaR and ES by book, contributions, and stress tests.

    Example: `fxtail portfolio examples/positions.csv --home EUR --shock "TRY -30%"`

    Parameters
    ----------
    file
        Rows of currency and amount, negative for what is owed, with an optional book.
    """
    from flows.cli.show.portfolio import assess_and_show
    from schemas.loading import load_settings

    own = {"home": home, "shocks": shock, "decimal": decimal, "source": source, "base": base}
    settings = load_settings(config, warehouse=warehouse, as_of=as_of, portfolio=own)
    return assess_and_show(file, settings, is_stored=not dry_run)
