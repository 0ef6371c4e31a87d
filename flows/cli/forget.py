"""fxtail forget"""

from typing import Annotated

from cyclopts import Parameter

from flows.cli import options


def forget(
    *,
    source: str | None = None,
    base: str | None = None,
    currency: list[str] | None = None,
    indicator: list[str] | None = None,
    portfolio: str | None = None,
    dry_run: Annotated[bool, Parameter(help="Count the rows, and change nothing.")] = False,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Take a source, base, currency, indicator series or portfolio out of the views.

    Example: `fxtail forget --base EUR --dry-run`

    The rows are retired and not deleted, so `fxtail sql --run N` still shows them for earlier
    runs. With several flags, only the rows that match them all are retired.

    Parameters
    ----------
    source
        A source of rates, as the view `series` names it. For indicators, worldbank or file.
    base
        The series against this currency.
    currency
        This currency's series and indicators. Repeatable.
    indicator
        usd_rate, cpi or reserves. No series of quotes is touched. Repeatable.
    portfolio
        A portfolio's name, such as invoices for invoices.csv. It cannot be combined with --source,
        --base, --currency or --indicator.
    """
    from flows.cli.compute.copies import bring_copies_up_to_date
    from flows.cli.compute.forgetting import checked_choice, forget_rows
    from flows.cli.show.forgetting import show_forgotten
    from schemas.loading import load_settings

    choice = checked_choice(source, base, currency or [], indicator or [], portfolio)
    settings = load_settings(config, warehouse=warehouse)
    forgotten = forget_rows(choice, settings, dry_run)
    show_forgotten(forgotten)
    if dry_run:
        return 0
    return max(bring_copies_up_to_date(settings), int(bool(forgotten.failures)))
