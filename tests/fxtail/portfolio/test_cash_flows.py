from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fxtail import InputError
from fxtail.portfolio.cash_flows import Paths, measure_flows
from fxtail.portfolio.dated import Flows
from fxtail.portfolio.headlines import cash_flow_headline
from fxtail.portfolio.hedges import parse_hedges
from fxtail.portfolio.limits import Limit, limit_words
from fxtail.portfolio.market import Market
from fxtail.portfolio.wording import BookDay, cash_flow_sentence, chief_causes
from tests.support.portfolios import (
    TODAY,
    assessed,
    cfar,
    ecb,
    in_money,
    in_quotes,
    own_var,
    var,
)

BOOK = (
    ("sales", "TRY", 4e7, "2026-03-31"),
    ("sales", "TRY", 2e7, "2026-09-30"),
    ("sales", "ZAR", 9e6, "2026-03-02"),
    ("costs", "JPY", -6e7, "2026-06-30"),
    ("costs", "ZAR", -2e6, "2026-03-31"),
)


def rate(code):
    return ecb().histories[code].rates[-1]


@pytest.mark.parametrize(("code", "sign"), [("TRY", 1), ("ZAR", 1), ("JPY", -1), ("HKD", 1)])
def test_a_single_flow_has_its_currencys_own_var_at_that_horizon(code, sign):
    for days, own in own_var(ecb().histories[code], (1, 21, 100, 250), 0.05).items():
        found = cfar(assessed((code, sign * 1e6 * rate(code), in_quotes(days))))
        assert found == pytest.approx(in_money(own[int(sign < 0)], sign * 1e6), rel=0.06), days


def test_two_dates_of_a_normal_walk_have_the_closed_forms():
    steps = np.random.default_rng(0).normal(0.001, 0.01, (100, 200_000)).cumsum(axis=0)
    paths = Paths({"ZAR": np.array([25, 100])}, {"ZAR": steps[[24, 99]].astype("f")}, 200_000)
    due = [in_quotes(25), in_quotes(100)]
    rows = pd.DataFrame({"book": "", "currency": "ZAR", "amount": [3, -1], "due": due})
    rows = Flows.of(rows.assign(amount=rows.amount * rate("ZAR")), Market([ecb()], "USD")).rows
    found = measure_flows(rows, paths, [0.95]).risk.iloc[0]
    # Two are at risk for 25 days, and minus one for 75 more.
    law = stats.norm(-0.001 * (2 * 25 - 75), 0.01 * np.sqrt(4 * 25 + 75))
    expected = [law.ppf(0.95), law.expect(lb=law.ppf(0.95), conditional=True)]
    assert [found.cfar, found.es] == pytest.approx(expected, rel=0.01)
    assert found.expected_loss == pytest.approx(law.mean(), abs=0.001)


def test_a_hedge_to_the_day_leaves_nothing_and_one_for_a_month_leaves_most():
    flow = ("sales", "ZAR", 0.1e7 + 0.2e7, in_quotes(126))
    exact = assessed(
        flow, ("treasury", "ZAR", -0.3e7, in_quotes(126)), ("treasury", "USD", 1, flow[3])
    )
    assert [cfar(exact, name) for name in ("cfar", "es", "expected_loss")] == [0, 0, 0]
    assert not exact.cash_flows.contributions.es_contribution.any()
    assert (exact.cash_flows.risk.query("not is_total").cfar > 0).all()
    short = assessed(flow, ("treasury", "ZAR", -0.3e7, in_quotes(21)))
    assert 0.75 < cfar(short) / cfar(assessed(flow)) < 1


def test_contributions_add_up_by_currency_month_and_book():
    found = assessed(*BOOK, home="EUR").cash_flows
    for confidence, risk in found.risk.groupby("confidence"):
        parts = found.contributions[found.contributions.confidence == confidence]
        total, books = risk[risk.is_total], risk[~risk.is_total].set_index("book")
        assert parts.es_contribution.sum() == pytest.approx(total.es.item())
        assert parts.expected_loss.sum() == pytest.approx(total.expected_loss.item())
        in_books = parts.groupby("book").book_es_contribution.sum()
        assert in_books.to_dict() == pytest.approx(books.es.to_dict())
    assert sorted(set(parts.month.dt.month)) == [3, 6, 9]
    assert found.distribution.loss.mean() == pytest.approx(total.expected_loss.item(), rel=0.1)


def test_undated_overdue_and_distant_flows_are_each_named():
    spot = assessed(("ZAR", 1e6, "2025-06-30"), ("TRY", 1e9, None), ("USD", 1e9, None))
    assert cfar(spot, confidence=0.99) == pytest.approx(var(assessed(("ZAR", 1e6, None))), rel=0.01)
    assert cfar(spot, "note") == (
        "positions without a date, in TRY, are left out; "
        "overdue flows in ZAR count as spot, at the next quote"
    )
    distant, last = (assessed(("ZAR", 1e6, day)) for day in ("2040-01-02", in_quotes(2610)))
    assert cfar(distant) == cfar(last)
    assert cfar(assessed(("ZAR", 1e6, "2026-12-31")), "note") is None
    assert cfar(last, "note").endswith("history cannot check figures so far out")
    assert "as late as 2040-01-02 are carried only to 2036-01-02" in cfar(distant, "note")
    assert assessed(("ZAR", 1e6, None), ("USD", 1, TODAY + 30)).cash_flows is None


def test_a_flow_that_cannot_be_measured_is_never_no_risk():
    some = assessed(("a", "ZAR", 1e6, TODAY + 30), ("b", "XYZ", 1, TODAY + 30))
    books = some.cash_flows.risk.query("confidence == 0.95").set_index("book")
    assert books.reason.to_dict() == {"": (gap := "incomplete: without XYZ"), "a": None, "b": gap}
    assert np.isnan(books.cfar["b"])
    none = assessed(("ZAR", 1e6, None), ("XYZ", 1, TODAY + 30))
    assert cash_flow_sentence(cash_flow_headline(none), "USD") == (
        "Cash flow at risk is unknown, being incomplete: without XYZ."
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_a_budget_at_the_flows_own_var_is_missed_one_time_in_twenty(sign):
    move = sign * own_var(ecb().histories["ZAR"], [63], 0.05)[63][int(sign < 0)]
    budget = rate("ZAR") * np.exp(move / 100)
    flow = ("ZAR", sign * 1e7, in_quotes(63))
    for text in (f"ZAR {budget:.6f}", f"zar/usd={1 / budget:.9f}"):
        found = assessed(flow, budget_rates=[text]).cash_flows.budgets.iloc[0]
        assert found.chance_worse == pytest.approx(0.05, abs=0.007)
        assert found.loss == pytest.approx(sign * 1e7 * (1 / budget - 1 / rate("ZAR")), rel=1e-5)
    own = assessed(flow)
    assert found.loss_if_worse == pytest.approx(cfar(own, "es") - cfar(own), rel=0.1)


def test_a_doubtful_budget_is_named():
    found = assessed(*BOOK, budget_rates=["TRY 0.02, JPY 1500", "HKD 7.8", "ZAR 17"]).cash_flows
    reasons = list(found.budgets.reason.fillna(""))
    for reason, words in zip(reasons, ['"TRYUSD 0.02"', "far from", "no dated", ""], strict=True):
        assert (words in reason, bool(reason)) == (True, bool(words))
    for text in ("TRY", "EURTRY 50", "TRY 0", "TRY 50,5", "USD 1", "TRY 40, USDTRY 41"):
        with pytest.raises(InputError, match="budget rate"):
            assessed(*BOOK, budget_rates=[text])


def test_a_hedge_is_the_book_with_that_share_sold():
    losses = assessed(*BOOK).cash_flows.by_currency
    halved = assessed(*((*one[:2], one[2] / (1 + (one[1] == "TRY")), one[3]) for one in BOOK))
    expected = [cfar(halved, name) for name in ("cfar", "es", "expected_loss")]
    assert losses.risk(parse_hedges(["try 50%"]), 0.95) == pytest.approx(expected)
    for text in ("TRY", "TRY 50", "TRY 150%", "TRY 5%, TRY 6%"):
        with pytest.raises(InputError, match="TRY 50%"):
            parse_hedges([text])


def test_a_currency_that_offsets_another_is_not_among_the_best_hedges():
    book = [("EUR", 2e6, in_quotes(63)), ("DKK", -7e6, in_quotes(63)), ("HKD", 1e5, in_quotes(63))]
    best = assessed(*book).cash_flows.by_currency.best_hedges(0.95)
    assert "DKK" not in set(best.currency)
    assert chief_causes({"EUR": 9, "DKK": -4, "HKD": 0.1}) == "mostly from EUR"
    assert chief_causes({"TRY": 1, "BRL": 2}) == "driven by BRL and TRY"


def test_a_stored_days_part_in_the_home_currency_is_a_subsidiarys_risk():
    day = BookDay(date(2026, 1, 2), 200.0, None, es_parts={"USD": 2, "EUR": 1})
    words = limit_words(Limit("group", "EUR", 100, is_of_cash_flows=True), day)
    assert words.endswith("driven by USD and EUR (against a subsidiary's currency)")
