"""Print a portfolio's assessment."""

import pandas as pd

from flows.cli.compute.portfolio import PortfolioAnswer
from flows.cli.show.cash_flows import show_cash_flows
from flows.cli.show.formats import MONEY, MOST_BOOKS, book_names, print_titled, print_words
from flows.cli.show.hedging import show_hedging, show_overview
from flows.console import say
from fxtail.conventions import HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE, SIGNIFICANCE
from fxtail.portfolio.headlines import cash_flow_headline
from fxtail.portfolio.overview import summary_sentences
from fxtail.portfolio.results import PortfolioRisk
from fxtail.portfolio.wording import shock_sentence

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
            f"Over the last {test['days']:,} days, these positions would have lost more than their 99% "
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


def _next_action(answer: PortfolioAnswer) -> str | None:
    result, request = answer.found.result, answer.found.request
    if result.plan:
        return result.plan.sentence
    flows = cash_flow_headline(result)
    is_over = flows and request.cfar_limit and flows.var > request.cfar_limit
    if flows and (is_over or not result.policy_checks["is_ok"].all()):
        return "Next: add --plan for the cheapest forwards that would fix that."
    for code, cut in answer.hedges[["currency", "cut"]].to_numpy()[:1]:
        which = "the cash flows' ES" if flows else "one-day ES"
        return f"Hedging {code} would cut {which} most, by {cut:,.0f} {result.home}. {_FREE}."
    return None


def _shock_sentences(result: PortfolioRisk) -> list[str]:
    shocks = result.stress[result.stress["kind"] == "shock"]
    return [
        shock_sentence(scenario, loss, None if pd.isna(caveat) else caveat, result.home)
        for scenario, loss, caveat in shocks[["scenario", "loss", "reason"]].to_numpy()
    ]


def _show_everything(answer: PortfolioAnswer) -> None:
    result = answer.found.result
    _show_hedges(answer)
    if result.cash_flows:
        show_cash_flows(result.cash_flows, result.home)
    show_hedging(result)
    _show_spot(result, result.home)


def show_portfolio(answer: PortfolioAnswer, shows_all: bool = False) -> None:
    """Print the answer, breaches, next action and shocks; and with `shows_all`, every table."""
    result, name = answer.found.result, answer.found.name
    action = None if answer.hedged else _next_action(answer)
    print(*answer.lead, *filter(None, [action]), *_shock_sentences(result), sep="\n")
    print(f"\nPortfolio {name} in {result.home}, as of {result.as_of}\n")
    if answer.hedged:
        _show_hedges(answer)
    else:
        show_overview(result, shows_all)
        if shows_all:
            _show_everything(answer)
    budgets = result.cash_flows.budgets if result.cash_flows else pd.DataFrame()
    summary = summary_sentences(result.deals, budgets, result.entities, result.home)
    print(*summary, *answer.caveats, *answer.freshness, sep="\n")
    if not (shows_all or answer.hedged):
        print("--all shows books, months, deals, hedge ratios, changes and stress tests.")
    for remark in answer.remarks:
        say(remark)
