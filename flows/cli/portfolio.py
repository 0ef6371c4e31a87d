"""fxtail portfolio"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli import options


def portfolio(
    *files: Annotated[Path, Parameter(name="FILE")],
    home: Annotated[
        str | None, Parameter(help="The currency to count in. Default: the base.")
    ] = None,
    shock: Annotated[
        list[str] | None, Parameter(help='A scenario, such as "TRY -30%". Repeatable.')
    ] = None,
    hedge: list[str] | None = None,
    plan: bool = False,
    cfar_limit: float | None = None,
    policy: list[str] | None = None,
    forward: list[str] | None = None,
    interest: list[str] | None = None,
    functional: list[str] | None = None,
    since: str | None = None,
    show_all: options.All = False,
    budget: list[str] | None = None,
    peg: list[str] | None = None,
    proxy: list[str] | None = None,
    dry_run: Annotated[bool, Parameter(help="Show the result without storing it.")] = False,
    decimal: options.Decimal = None,
    sheet: list[str] | None = None,
    currency_column: str | None = None,
    amount_column: list[str] | None = None,
    book_column: str | None = None,
    functional_column: str | None = None,
    side_column: str | None = None,
    rate_column: str | None = None,
    unit_column: str | None = None,
    due_column: str | None = None,
    date_order: options.DateOrder = None,
    year: int | None = None,
    year_end: int | None = None,
    paid_column: list[str] | None = None,
    once_per: str | None = None,
    ignore_column: options.IgnoreColumn = None,
    where: options.Where = None,
    layout: list[Path] | None = None,
    save_layout: options.SaveLayout = None,
    short: list[str] | None = None,
    signed: bool = False,
    all_rows: bool = False,
    may_overlap: bool = False,
    ignore_totals: bool = False,
    unit: float | None = None,
    minor_units: bool = False,
    amounts_in: str | None = None,
    as_of: options.AsOf = None,
    source: list[str] | None = None,
    base: options.StoredBase = None,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Measure positions and dated cash flows in money: what could be lost, by when, and from what.

    Example: `fxtail portfolio examples/positions.csv --home EUR --shock "TRY -30%"`

    Parameters
    ----------
    files
        Exposures and deals, as one portfolio. FILE#SHEET names a sheet. Default: the settings' files.
    plan
        Work out the cheapest forwards that keep the policy and the limit on cash flow at risk.
    cfar_limit
        The limit on 95% cash flow at risk, in home money.
    policy
        A band for the hedge ratio, such as "70-90% within 3 months". Repeatable.
    forward
        Forward points or a rate: "EURUSD 3M +0.0045", or "EURTRY 1Y 68.5". Repeatable.
    interest
        Yearly rates, such as "TRY 37%, EUR 2%", for currencies without --forward.
    functional
        The currency that a book counts in, such as "US Inc=USD". Repeatable.
    since
        Explain the changes from this stored day, or from "month-end". Default: the last one.
    sheet
        A sheet to read, by name or number from 1. Repeatable.
    layout
        Read by this saved layout, and guess nothing. Give one for all files, or one for each.
    functional_column
        The column with each entity's own currency.
    hedge
        Show the risk before and after a hedge, such as "TRY 50%", and store nothing. Repeatable.
    budget
        A budget rate, such as "EURTRY 60". Repeatable.
    peg
        A fixed rate, such as "XOF=655.957 per EUR". Repeatable.
    proxy
        A currency that moves as another does: "CNH=CNY", or "VND=780 per THB". Repeatable.
    source
        Whose quotes to use. If it is repeated, a currency comes from the first that has it.
    due_column
        The day, month or quarter in which each amount falls due.
    year
        That of the first month or quarter, if none is written.
    year_end
        The last month of the year that quarters are counted in, such as 3.
    currency_column
        A header, or a number from 1, as for the other columns.
    amount_column
        Repeatable: they are added up.
    book_column
        The column that groups the positions.
    side_column
        The column that says long or short: owned or owed.
    rate_column
        The column of contract rates. Rows that have one are deals.
    may_overlap
        Count the rows that two files have in common, without a doubt.
    unit_column
        A column of 1s and 1000s that multiplies the amounts.
    paid_column
        What has been paid of each amount, which is taken off. Repeatable.
    once_per
        Count an amount once for each value of this column, such as an invoice's number.
    short
        A word in a column, or a header, that means owed. Repeatable.
    signed
        The amounts carry their signs, whatever any word says.
    all_rows
        Count rows that look cancelled, paid, matured, repeated or like totals; options as forwards.
    ignore_totals
        Do not check the rows against total rows.
    unit
        1000 if the amounts are in thousands.
    minor_units
        The amounts are in each currency's smallest unit: cents, whole yen, fils.
    amounts_in
        "own" if each amount is in its row's currency; or the code that all are in.
    """
    from flows.cli.compute.copies import bring_copies_up_to_date
    from flows.cli.compute.layouts import guessing_afresh
    from flows.cli.compute.portfolio import assess_files, chosen_files
    from flows.cli.show.portfolio import show_portfolio
    from schemas.loading import load_settings

    books = (text.rpartition("=") for text in functional or ())
    flags = {
        "home": home,
        "shocks": shock,
        "sources": source,
        "budget_rates": budget,
        "pegs": peg,
        "proxies": proxy,
        "due_column": due_column,
        "date_order": date_order,
        "year": year,
        "year_end": year_end,
        "base": base,
        "decimal": decimal,
        "sheet": sheet[0] if sheet and len(sheet) == 1 else None,
        "plan": plan or None,
        "cfar_limit": cfar_limit,
        "policy": policy,
        "forward_rates": forward,
        "interest": interest,
        "functional_currencies": {book.strip(): code.strip() for book, _, code in books},
        "functional_column": functional_column,
        "since": since,
        "currency_column": currency_column,
        "amount_columns": amount_column,
        "book_column": book_column,
        "side_column": side_column,
        "unit_column": unit_column,
        "rate_column": rate_column,
        "may_overlap": may_overlap or None,
        "ignore_columns": ignore_column,
        "short": short,
        "signed": signed or None,
        "all_rows": all_rows or None,
        "ignore_totals": ignore_totals or None,
        "unit": unit,
        "amounts_in": amounts_in,
        "paid_columns": paid_column,
        "once_per": once_per,
        "minor_units": minor_units or None,
        "where": where,
    }
    settings = load_settings(config, warehouse=warehouse, as_of=as_of, portfolio=flags)
    if save_layout and not layout:
        settings = guessing_afresh(settings)
    chosen = chosen_files(files, sheet or (), layout or (), settings.portfolio)
    answer = assess_files(chosen, settings, not dry_run, hedge or (), save_layout)
    show_portfolio(answer, show_all)
    copying = 0 if dry_run or hedge else bring_copies_up_to_date(settings)
    return 1 if answer.found.failures else copying
