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
    sheet: options.Sheet = None,
    currency_column: str | None = None,
    amount_column: list[str] | None = None,
    book_column: str | None = None,
    side_column: str | None = None,
    unit_column: str | None = None,
    ignore_column: list[str] | None = None,
    short: list[str] | None = None,
    signed: bool = False,
    all_rows: bool = False,
    unit: float | None = None,
    amounts_in: str | None = None,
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
    currency_column
        A header, or a number from 1, as for the other columns.
    amount_column
        Repeatable: they are added up.
    book_column
        The column that groups the positions.
    side_column
        The column that says held or owed.
    unit_column
        A column of 1s and 1000s that multiplies the amounts.
    ignore_column
        A column that has no bearing. Repeatable.
    short
        A word in a column, or a header, that means owed. Repeatable.
    signed
        The amounts carry their signs, whatever any word says.
    all_rows
        Count rows that look cancelled, ended, or like unnamed totals.
    unit
        1000 if the amounts are in thousands.
    amounts_in
        "own" if each amount is in its row's currency; or the code that all are in.
    """
    from flows.cli.compute.portfolio import assess_file
    from flows.cli.show.portfolio import show_portfolio
    from schemas.loading import load_settings

    own = {
        "home": home,
        "shocks": shock,
        "source": source,
        "base": base,
        "decimal": decimal,
        "sheet": sheet,
        "currency_column": currency_column,
        "amount_columns": amount_column,
        "book_column": book_column,
        "side_column": side_column,
        "unit_column": unit_column,
        "ignore_columns": ignore_column,
        "short": short,
        "signed": signed or None,
        "all_rows": all_rows or None,
        "unit": unit,
        "amounts_in": amounts_in,
    }
    settings = load_settings(config, warehouse=warehouse, as_of=as_of, portfolio=own)
    answer = assess_file(file, settings, is_stored=not dry_run)
    show_portfolio(answer)
    return 1 if answer.found.failures else 0
