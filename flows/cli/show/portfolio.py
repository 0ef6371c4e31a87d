"""Print a portfolio's assessment."""

import pandas as pd

from flows.cli.compute.portfolio import PortfolioAnswer
from flows.cli.show.formats import print_titled
from flows.console import say
from fxtail.conventions import HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE

_MAX_ROWS = 40
_MONEY = "z,.0f"


def show_portfolio(answer: PortfolioAnswer) -> None:
    found = answer.found
    result, home = found.result, found.request.home
    risk = result.risk.assign(
        book=result.risk["book"].replace("", "(none)").mask(result.risk["is_total"], "All books")
    )
    var, es = (
        risk[risk["confidence"] == one].reset_index()
        for one in (HEADLINE_VAR_CONFIDENCE, HEADLINE_ES_CONFIDENCE)
    )
    books = pd.DataFrame(
        {
            "Book": var["book"],
            "Days": var["horizon_days"],
            "Net value": var["net_value"],
            "99% VaR": var["var"],
            "97.5% ES": es["es"],
            "Saved by diversification": es["diversification_gain"],
            "Note": var["reason"],
        }
    )
    order = var.sort_values(
        ["is_total", "gross_value", "book", "horizon_days"], ascending=[False, False, True, True]
    ).index
    print_titled(
        f"Portfolio {found.name} in {home}, as of {result.as_of}",
        books.loc[order],
        _MONEY,
        _MAX_ROWS,
    )

    shares = result.contributions.query(
        "horizon_days == 1 and confidence == @HEADLINE_ES_CONFIDENCE"
    )
    names = {"book": "Book", "currency": "Currency", "amount": "Amount", "value": f"Value, {home}"}
    names |= {"es_contribution": "Part of ES", "standalone_es": "ES on its own"}
    largest = shares.sort_values("es_contribution", ascending=False)[list(names)].rename(
        columns=names
    )
    print_titled("Each position's part in the one-day 97.5% ES", largest, _MONEY, _MAX_ROWS)
    stress = result.stress.assign(kind=result.stress["kind"].str.replace("_", " "))
    print_titled("Today's positions under stress", stress.rename(columns=str.capitalize), _MONEY)
    if len(result.backtests):
        test = result.backtests.query(
            "period == 'all' and confidence == @HEADLINE_VAR_CONFIDENCE"
        ).iloc[0]
        print(
            f"Held through the last {test['days']:,} days, these positions breached 99% VaR on "
            f"{test['breaches']}, against {test['days'] / 100:.0f} expected "
            f"(Kupiec p = {test['kupiec_exact_p']:.2f}, {test['traffic_light']})."
        )
    print(*answer.conclusions, sep="\n")
    for remark in answer.remarks:
        say(remark)
