"""Assess a file of positions, store the result, and print it."""

from pathlib import Path

import pandas as pd

from flows.cli.show.formats import print_titled
from flows.console import say
from fxtail.conventions import HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE
from fxtail.portfolio.positions import read_positions
from schemas.settings import Settings
from tasks.portfolio.assess import AssessedPortfolio, assess_positions, store_assessment
from warehouse.drafts import drafting
from warehouse.opening import read_only
from warehouse.summaries import Scope, source_states

_MAX_ROWS = 40
_MONEY = "z,.0f"


def _show(found: AssessedPortfolio) -> None:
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


def assess_and_show(path: Path, settings: Settings, is_stored: bool) -> int:
    positions = read_positions(path, settings.portfolio.decimal)
    with read_only(settings.warehouse) as db:
        found = assess_positions(db, path, positions, settings)
        (state,) = source_states(db, Scope(found.source))
    if is_stored:
        with drafting(settings.warehouse, None, settings.lock_wait_seconds, say) as draft:
            draft.begin_run(f"portfolio {path}", settings.model_dump_json())
            store_assessment(draft, found)
            draft.finish_run([one.text for one in found.failures])
    _show(found)
    if limit := settings.portfolio.var_limit:
        print(f"The {found.against_limit(limit)}.")
    print(state.freshness())
    for remark in (*positions.notes, *(one.text for one in found.failures)):
        say(remark)
    return 1 if found.failures else 0
