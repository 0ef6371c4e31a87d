"""The hedging policy, and the plan that keeps it. Today is 2025-12-31."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from fxtail import InputError
from fxtail.portfolio.book import tail_of
from fxtail.portfolio.policy import Policy
from fxtail.portfolio.programme import Programme
from tests.support.portfolios import cfar, of_file, spot

HEAD = "Type,Ccy,Amount,Due"
BOOK = (
    f"{HEAD} / Invoice,USD,4000000,2026-01-30 / Invoice,USD,6000000,2026-03-31 / "
    "Forward,USD,-5000000,2026-03-31 / Invoice,ZAR,40000000,2026-06-30 / "
    "Invoice,TRY,90000000,2026-09-30 / Invoice,JPY,-300000000,2026-09-30"
)
INTEREST = ["EUR 2%, USD 4%, ZAR 7%, TRY 38%, JPY 0.5%"]


def policy(*bands, floor=0.0, **limits):
    return Policy.of(bands, limits, floor)


def with_trades(text, trades):
    rows = (f"Forward,{t.currency},{t.amount},{t.due:%Y-%m-%d}" for t in trades.itertuples())
    return " / ".join([text, *rows])


def test_a_band_is_judged_on_its_months_together_and_a_currency_may_have_its_own():
    rules = policy(
        "70-90% within 3 months", "0 to 50% within 1 year", "TRY 100-100% within 9 months"
    )
    result = of_file(BOOK, policy=rules)
    dollars = result.hedge_ratios.query("currency == 'USD'")
    assert list(dollars.hedge_ratio) == pytest.approx([0, 5 / 6])
    checks = result.policy_checks.set_index("currency")
    assert checks.to_buy.to_dict() == pytest.approx({"USD": -2e6, "TRY": -9e7, "ZAR": 0, "JPY": 0})
    assert checks.reason["USD"] == (
        "USD due by the end of March 2026 is 50% hedged, against 70 to 90%: sell 2,000,000 USD"
    )


def test_a_hedge_without_an_exposure_is_a_breach_unless_it_is_under_the_floor():
    text = f"{HEAD} / Forward,USD,-5000,2026-03-31"
    assert of_file(text, policy=policy("0-90% within 3 months")).policy_checks.to_buy.item() == 5000
    assert of_file(text, policy=policy("0-90% within 3 months", floor=1e4)).policy_checks.empty


def test_a_currencys_limit_is_on_what_stays_open_with_or_without_a_date():
    checks = of_file(f"{BOOK} / Cash,USD,1000000,", policy=policy(USD=1e6, JPY=9e6)).policy_checks
    assert list(checks.to_buy) == pytest.approx([1e6 * spot("USD") - 6e6, 0])


@pytest.mark.parametrize("band", ["90-70% within 3 months", "70% within 3 months", "70-90%"])
def test_a_band_that_cannot_be_read_is_refused(band):
    with pytest.raises(InputError, match="70-90% within 3 months"):
        policy(band)


def test_the_cutting_planes_reach_the_optimum_of_rockafellar_and_uryasevs_whole_programme():
    rng, paths, count = np.random.default_rng(0), 2000, 12
    moves = 0.03 * (rng.standard_t(4, (count, paths)) + rng.standard_t(4, paths))
    most, costs = rng.uniform(1e5, 1e6, count), rng.uniform(0.001, 0.05, count)
    losses = most @ moves
    bound = 0.4 * tail_of(losses, 0.05)[1] @ losses
    programme = Programme(
        losses, moves.astype("f"), costs, most, np.zeros((0, count)), np.zeros(0), 0.05
    )
    sizes, is_possible = programme.solve(bound)
    # The variables are the sizes, VaR, and each path's loss beyond it.
    beyond = sparse.hstack([-moves.T, -np.ones((paths, 1)), -sparse.eye(paths)])
    es = np.r_[np.zeros(count), 1, np.full(paths, 1 / (0.05 * paths))]
    whole = linprog(
        np.r_[costs, np.zeros(paths + 1)],
        sparse.vstack([beyond, es[None]]),
        np.r_[-losses, bound],
        bounds=[*((0, size) for size in most), (None, None), *[(0, None)] * paths],
    )
    assert (is_possible, costs @ sizes) == (True, pytest.approx(whole.fun, rel=0.003))


def test_one_flow_is_hedged_by_just_the_share_that_the_limit_needs_at_the_cost_of_its_points():
    text = f"{HEAD} / Invoice,ZAR,40000000,2026-06-30"
    limit = 0.4 * cfar(of_file(text))
    plan = of_file(text, cfar_limit=limit, wants_plan=True, interest=INTEREST).plan
    (trade,) = plan.trades.itertuples()
    assert trade.amount == pytest.approx(-0.6 * 4e7, rel=0.04)
    forward = spot("ZAR") * (1 + 0.07 * 181 / 365) / (1 + 0.02 * 181 / 365)
    assert trade.cost == pytest.approx(trade.amount * (1 / forward - 1 / spot("ZAR")))
    shares = plan.steps.set_index("step").cfar[["today", "25%", "50%", "100%"]] / (limit / 0.4)
    assert list(shares) == pytest.approx([1, 0.75, 0.5, 0], abs=1e-5)


def test_dealing_the_plan_gives_the_risk_that_it_promised_and_keeps_the_policy():
    rules = policy("70-90% within 3 months", "10-80% within 12 months", TRY=1.5e6)
    limit = 0.6 * cfar(of_file(BOOK))
    plan = of_file(BOOK, cfar_limit=limit, policy=rules, wants_plan=True, interest=INTEREST).plan
    promised = plan.steps.set_index("step").loc["plan"]
    dealt = of_file(with_trades(BOOK, plan.trades), policy=rules)
    assert cfar(dealt) == pytest.approx(promised.cfar)
    assert 0.97 * limit < max(promised.cfar, promised.fresh_cfar) <= limit
    assert promised.cfar != promised.fresh_cfar
    assert dealt.policy_checks.is_ok.all()
    assert dealt.hedge_ratios.hedge_ratio.between(0, 1).all()
    assert "estimate to take to a bank" in plan.sentence


def test_the_dearer_of_two_like_currencies_is_hedged_last():
    text = f"{HEAD} / Invoice,USD,1000000,2026-06-30 / Invoice,HKD,7780000,2026-06-30"
    options = {"cfar_limit": 0.7 * cfar(of_file(text)), "wants_plan": True}
    for dear, cheap in (("USD", "HKD"), ("HKD", "USD")):
        plan = of_file(text, interest=[f"EUR 2%, {dear} 9%, {cheap} 3%"], **options).plan
        assert list(plan.trades.currency) == [cheap]


def test_a_forward_in_another_month_counts_against_the_exposure():
    text = f"{HEAD} / Invoice,USD,1000000,2026-09-30 / Forward,USD,-800000,2026-01-30"
    plan = of_file(text, cfar_limit=1, wants_plan=True).plan
    assert plan.trades.amount.sum() == pytest.approx(-200_000, abs=2)


@pytest.mark.parametrize("bound", [0.5, 1.0, 1.5, 2.0, 3.0])
def test_a_bound_near_zero_is_met_without_chasing_rounding(bound):
    """One forward hedges the exposure exactly, so ES is in proportion to what stays open."""
    moves = np.random.default_rng(0).normal(0, 0.05, 20_000).astype(np.float32)
    losses, most = 1e6 * moves.astype(float), np.array([1e6])
    programme = Programme(losses, moves[None], np.ones(1), most, np.ones((1, 1)), most, 0.05)
    (size,), is_possible = programme.solve(bound)
    assert is_possible
    assert 1e6 - size == pytest.approx(bound / np.sort(moves)[-1000:].mean(), abs=0.1)
    assert len(programme._cuts) == 1


def test_too_much_cover_is_unwound_and_nothing_is_traded_without_need():
    text = f"{HEAD} / Invoice,USD,1000000,2026-03-31 / Forward,USD,-1000000,2026-03-31"
    options = {"wants_plan": True, "interest": INTEREST}
    trades = of_file(text, policy=policy("70-90% within 3 months"), **options).plan.trades
    assert trades.amount.item() == pytest.approx(100_000, abs=2)
    plan = of_file(BOOK.replace("USD,", "USD,-").replace("--", ""), cfar_limit=1e9, **options).plan
    assert (len(plan.trades), plan.sentence) == (0, "No trade is needed.")


def test_a_limit_that_cannot_be_reached_is_said_and_no_points_are_assumed():
    rules = policy("0-50% within 12 months")
    plan = of_file(BOOK, cfar_limit=1000, policy=rules, wants_plan=True).plan
    assert plan.sentence.startswith("The limit of 1,000 EUR cannot be reached")
    assert "The plan's cost is unknown: give --forward or --interest" in plan.sentence
    planned = plan.steps.set_index("step").loc["plan"]
    assert (planned.keeps_limit, planned.keeps_policy, plan.trades.cost.isna().all()) == (
        False,
        True,
        True,
    )


@pytest.mark.parametrize("amount", [1_000_000, -1_000_000])
def test_a_step_says_whether_it_hedges_too_little_or_too_much(amount):
    text, rules = f"{HEAD} / Invoice,USD,{amount},2026-03-31", policy("70-90% within 3 months")
    steps = of_file(text, policy=rules, wants_plan=True).plan.steps.set_index("step")
    assert steps.policy_misses.dropna().to_dict() == {
        **dict.fromkeys(["today", "25%", "50%"], "too little of USD"),
        "100%": "too much of USD",
    }
