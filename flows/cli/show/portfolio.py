"""Print a portfolio's assessment."""

import pandas as pd

from flows.cli.compute.portfolio import PortfolioAnswer
from flows.cli.show.cash_flows import show_cash_flows
from flows.cli.show.formats import MONEY, MOST_BOOKS, book_names, print_titled, print_words
from flows.console import say
from fxtail.conventions import HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE, SIGNIFICANCE
from fxtail.portfolio.results import PortfolioRisk

_FREE = "A hedge's cost is not counted"


def _show_spot(result: PortfolioRisk, home: str) -> None:
    risk = result.risk.assign(book=book_names(result.risk))
    var, es = (
        risk[risk["confidence"] == level].reset_index()
        for level in (HEADLINE_VAR_CONFIDENCE, HEADLINE_ES_CONFIDENCE)
    )
    books = pd.DataFrame(
        {
            "Book": var["book"],
            "Days": var["horizon_days"],
            "Net value": var["net_value"],
            "99% VaR": var["var"],
            "97.5% ES": es["es"],
            "ES saved by diversification": es["diversification_gain"],
            "Note": var["reason"],
        }
    )
    order = var.sort_values(
        ["is_total", "gross_value", "book", "horizon_days"], ascending=[False, False, True, True]
    ).index
    if result.cash_flows:  # their dates say more of each book than a fixed horizon does
        order = order[(var["is_total"] | (var["horizon_days"] == 1)).loc[order]]
    title = (
        "All the amounts as spot positions, whatever their dates"
        if result.cash_flows
        else "By book"
    )
    print_titled(title, books.loc[order], MONEY, MOST_BOOKS)

    shares = result.contributions.query(
        "horizon_days == 1 and confidence == @HEADLINE_ES_CONFIDENCE"
    )
    names = {"book": "Book", "currency": "Currency", "amount": "Amount", "value": f"Value, {home}"}
    names |= {"es_contribution": "Part of ES", "standalone_es": "ES on its own"}
    largest = shares.sort_values("es_contribution", ascending=False)[list(names)].rename(
        columns=names
    )
    print_titled("Each position's part in the one-day 97.5% ES", largest, MONEY, MOST_BOOKS)
    stress = result.stress.assign(kind=result.stress["kind"].str.replace("_", " "))
    print_titled("Today's positions under stress", stress.rename(columns=str.capitalize), MONEY)
    if len(result.backtests):
        test = result.backtests.query(
            "period == 'all' and confidence == @HEADLINE_VAR_CONFIDENCE"
        ).iloc[0]
        expected = test["days"] / 100
        is_right = test["kupiec_exact_p"] >= SIGNIFICANCE
        verdict = (
            "about right" if is_right else "too many" if test["breaches"] > expected else "too few"
        )
        print_words(
            f"Held through the last {test['days']:,} days, these positions lost more than their 99% "
            f"VaR on {test['breaches']}, against {expected:.0f} expected: {verdict}."
        )


def _show_hedges(answer: PortfolioAnswer) -> None:
    if answer.hedged:
        shares = ", ".join(f"{100 * share:g}% of {code}" for code, share in answer.hedged.items())
        title = f"With {shares} hedged to the day. {_FREE}, and nothing is stored."
        print_titled(title, answer.hedges, MONEY)
    else:
        names = {"currency": "Hedge in full", "cut": "Cuts ES by", "es": "ES left"}
        which = "the cash flows'" if answer.found.result.cash_flows else "one-day"
        title = f"The hedges that would cut {which} ES most, each alone. {_FREE}."
        print_titled(title, answer.hedges[list(names)].rename(columns=names), MONEY)


def show_portfolio(answer: PortfolioAnswer) -> None:
    found = answer.found
    result, home = found.result, found.request.home
    print(*answer.lead, sep="\n")
    print(f"\nPortfolio {found.name} in {home}, as of {result.as_of}\n")
    _show_hedges(answer)
    if not answer.hedged:
        if result.cash_flows:
            show_cash_flows(result.cash_flows, home)
        _show_spot(result, home)
    print(*answer.freshness, sep="\n")
    for remark in answer.remarks:
        say(remark)
