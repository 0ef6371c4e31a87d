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
    from flows.cli.compute.portfolio import assess_file
    from flows.cli.show.portfolio import show_portfolio
    from schemas.loading import load_settings

    own = {"home": home, "shocks": shock, "decimal": decimal, "source": source, "base": base}
    settings = load_settings(config, warehouse=warehouse, as_of=as_of, portfolio=own)
    answer = assess_file(file, settings, is_stored=not dry_run)
    show_portfolio(answer)
    return 1 if answer.found.failures else 0
