"""Deals, their values and the budget, against closed forms. Today is 2025-12-31."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fxtail import InputError
from fxtail.portfolio.curves import Curves
from fxtail.portfolio.dated import Flows
from fxtail.portfolio.market import Market
from fxtail.portfolio.paths import Paths
from fxtail.portfolio.valuation import value_deals
from tests.support.portfolios import cfar, ecb, items, of_file, spot, var

DUE, YEARS = "2026-06-30", 181 / 365
HEAD = "Type,Ccy,Amount,Rate,Due"
INVOICE = f"{HEAD} / Invoice,USD,10000000,,{DUE}"
SOLD = f"{INVOICE} / Forward,USD,-9000000,1.25,{DUE}"


@pytest.mark.parametrize(
    "text",
    [
        SOLD,
        SOLD.replace("1.25", "0.8"),
        f"{INVOICE} / Forward,USD,-9000000,,{DUE} / Forward,EUR,7200000,,{DUE}",
        "Type,Buy ccy,Buy amount,Sell ccy,Sell amount,Due / "
        f"Invoice,USD,10000000,,,{DUE} / Forward,EUR,7200000,USD,9000000,{DUE}",
        "Type,Pair,Ccy,Amount,Rate,Due / "
        f"Receivable,,USD,10000000,,{DUE} / Forward buy,EUR/USD,EUR,7200000,1.25,{DUE}",
    ],
)
def test_a_forward_is_one_deal_however_it_is_written_and_its_locked_loss_counts(text):
    result = of_file(text, budget_rates=["EURUSD 1.15"])
    (deal,) = result.deals.itertuples()
    assert (deal.currency, deal.amount, deal.line) == ("USD", pytest.approx(-9e6), 3)
    assert (deal.contract_rate, deal.basis) == (pytest.approx(1.25), "spot")
    assert deal.value == pytest.approx(9e6 / 1.25 - 9e6 / spot("USD"))
    assert cfar(result) == pytest.approx(cfar(of_file(INVOICE)) / 10)

    (budget,) = result.cash_flows.budgets.itertuples()
    proceeds = 9e6 / 1.25 + 1e6 / spot("USD")
    assert budget.locked_loss == pytest.approx(9e6 / 1.15 - 9e6 / 1.25)
    assert (budget.loss, budget.blended_rate) == pytest.approx(
        (1e7 / 1.15 - proceeds, 1e7 / proceeds)
    )
    assert budget.chance_worse > 0.999
    assert budget.cfar == pytest.approx(budget.loss + cfar(result))


@pytest.mark.parametrize(
    ("options", "forward", "discount", "basis"),
    [
        (
            {"interest": ["USD 4%, EUR 2%"]},
            lambda s: s * (1 + 0.04 * YEARS) / (1 + 0.02 * YEARS),
            1 + 0.02 * YEARS,
            "interest",
        ),
        ({"interest": ["USD 4%"]}, lambda s: s, 1, "spot"),
        ({"forward_rates": ["EURUSD 6M 1.2"]}, lambda _: 1.2, 1, "curve"),
        ({"forward_rates": [f"USDEUR {DUE} 0.84"]}, lambda _: 1 / 0.84, 1, "curve"),
        (
            {"forward_rates": ["EURUSD 6M +95 pips"], "interest": ["USD 9%, EUR 2%"]},
            lambda s: s + 0.0095,
            1 + 0.02 * YEARS,
            "curve",
        ),
        ({"forward_rates": ["EURUSD 1Y -0.02"]}, lambda s: s * (1 - 0.02 / s) ** YEARS, 1, "curve"),
        (
            {"forward_rates": ["EURUSD 3M +0.01"]},
            lambda s: s * (1 + 0.01 / s) ** (181 / 90),
            1,
            "extended",
        ),
    ],
)
def test_a_forward_is_worth_its_gap_to_todays_forward_rate(options, forward, discount, basis):
    (deal,) = of_file(SOLD, **options).deals.itertuples()
    rate = forward(spot("USD"))
    assert (deal.forward_rate, deal.basis) == (pytest.approx(rate), basis)
    assert deal.value == pytest.approx((9e6 / 1.25 - 9e6 / rate) / discount)


def test_a_deals_own_quote_comes_first_and_a_cross_is_made_of_two_curves():
    text = f"Type,Ccy,Amount,Rate,Market forward,Due / Forward,USD,-900,1.25,1.19,{DUE}"
    text += f" / Forward,TRY,-900,60,,{DUE}"
    usd, lira = of_file(text, forward_rates=["EURUSD 6M 1.2, USDTRY 6M 50"]).deals.itertuples()
    assert (usd.forward_rate, usd.basis, lira.forward_rate) == (1.19, "quote", pytest.approx(60))


@pytest.mark.parametrize(
    "text", ["EURUSD 3M 0.85", "EURUSD 1.2", "EURTRY 3M +45 pips", "USD 3M 1.2"]
)
def test_a_forward_rate_that_cannot_be_meant_is_refused(text):
    with pytest.raises(InputError, match="EURUSD 3M"):
        of_file(SOLD, forward_rates=[text])


def test_a_rate_that_is_far_from_spot_is_not_believed():
    result = of_file(SOLD.replace("1.25", "125"), budget_rates=["EURUSD 1.15"])
    (deal,) = result.deals.itertuples()
    assert (np.isnan(deal.value), "rate of 125 is far" in deal.note) == (True, True)
    assert "without a rate" in result.cash_flows.budgets.reason.item()


def test_a_deal_between_two_foreign_currencies_is_at_risk_in_both():
    result = of_file(f"Pair,Ccy,Amount,Rate,Due / USDJPY,USD,1000,150,{DUE}")
    assert result.positions.set_index("currency").amount.to_dict() == pytest.approx(
        {"USD": 1000, "JPY": -150_000}
    )


def test_an_ndf_is_at_risk_until_its_fixing():
    head = "Type,Ccy,Amount,Rate,Fixing date,Value date"
    fixed = of_file(f"{head} / NDF,ZAR,-9000000,20,2026-01-30,{DUE}")
    early = of_file(f"{HEAD} / Forward,ZAR,-9000000,20,2026-01-30")
    assert cfar(fixed) == pytest.approx(cfar(early))


def test_a_put_floors_the_loss_and_a_collar_with_one_strike_is_a_forward():
    strike = round(1.02 * spot("USD"), 4)
    put, call = (f"{name},USD,10000000,{strike},{DUE}" for name in ("Bought put", "Sold call"))
    floored = of_file(f"{INVOICE} / {put}")
    most = 1e7 / spot("USD") - 1e7 / strike
    assert (cfar(floored), cfar(floored, "es", 0.99)) == pytest.approx((most, most), rel=1e-4)
    assert 0.3 < var(floored) / var(of_file(INVOICE)) < 0.8

    collar = of_file(
        f"{INVOICE} / {put} / {call}", interest=["USD 4%, EUR 2%"], shocks=["USD -30%"]
    )
    forward = of_file(f"{HEAD} / Forward,USD,-10000000,{strike},{DUE}", interest=["USD 4%, EUR 2%"])
    assert (cfar(collar), var(collar)) == pytest.approx((0, 0), abs=1)
    assert collar.stress.query("kind == 'shock'").loss.item() == pytest.approx(0, abs=1e-3)
    assert collar.deals.value.sum() == pytest.approx(forward.deals.value.item(), rel=1e-5)
    assert collar.hedge_ratios.hedge_ratio.item() == 1


def test_a_sold_option_loses_only_beyond_its_strike():
    strike = 1.1 * spot("USD")
    result = of_file(
        f"{HEAD} / Sold put,USD,1000000,{strike},{DUE}", shocks=["USD -5%", "USD -30%"]
    )
    expected = [0, 1e6 / strike - 0.7e6 / spot("USD")]
    assert list(result.stress.query("kind == 'shock'").loss) == pytest.approx(expected)


def test_on_lognormal_paths_an_option_has_garman_and_kohlhagens_value():
    market, count, sigma, strike = Market([ecb()], "EUR"), 100_000, 0.07, 1.2
    deals = items(f"{HEAD} / Bought put,USD,1000000,{strike},{DUE}", market)
    options = Flows.of(deals, market).options
    gains = np.expm1(0.03 + sigma * stats.norm.ppf((np.arange(count) + 0.5) / count))
    paths = Paths({"USD": options.step.to_numpy()[:1]}, {"USD": gains[None].astype("f")}, count)
    valued = value_deals(deals, Curves.of([], ["USD 4%, EUR 2%"], market), options, paths)
    forward = (1 + 0.02 * YEARS) / (1 + 0.04 * YEARS) / spot("USD")
    d1 = np.log(forward * strike) / sigma + sigma / 2
    put = stats.norm.cdf(sigma - d1) / strike - forward * stats.norm.cdf(-d1)
    assert valued.value.item() == pytest.approx(1e6 * put / (1 + 0.02 * YEARS), rel=1e-3)


GROUP = "Entity,Functional currency,Ccy,Amount,Due"


def test_a_dollar_subsidiarys_dollar_invoice_is_translation_and_no_transaction_risk():
    result = of_file(f"{GROUP} / US,USD,USD,10000000,{DUE}", shocks=["USD -30%"])
    assert (cfar(result), var(result), result.stress.loss.abs().sum()) == (0, 0, 0)
    total, alone = result.entities.query("is_total").iloc[0], of_file(INVOICE)
    assert (total.translation_cfar, total.translation_var) == pytest.approx(
        (cfar(alone), var(alone))
    )


def test_its_euro_payable_has_the_risk_that_it_would_have_counted_in_dollars():
    result = of_file(f"{GROUP} / US,USD,EUR,-5000000,{DUE} / DE,EUR,EUR,1,{DUE}")
    alone = of_file(f"{HEAD} / Invoice,EUR,-5000000,,{DUE}", home="USD")
    entity = result.entities.set_index("book").loc["US"]
    assert (entity.functional_cfar, entity.functional_var) == pytest.approx(
        (cfar(alone), var(alone)), rel=0.07
    )
    assert cfar(result) == pytest.approx(entity.functional_cfar / spot("USD"))


def test_entities_that_owe_each_other_net_in_the_group_only_as_far_as_their_risks_do():
    lent = f"DE,EUR,USD,1000000,{DUE}"
    inside = of_file(f"{GROUP} / {lent} / US,USD,USD,-1000000,{DUE}")
    assert cfar(inside) == pytest.approx(cfar(of_file(f"{GROUP} / {lent}")))


def test_a_book_with_two_functional_currencies_is_split_and_an_unquoted_one_is_named():
    result = of_file(f"{GROUP} / A,USD,JPY,5000,{DUE} / A,EUR,JPY,5000,{DUE} / B,VND,USD,9,{DUE}")
    assert list(result.positions.book) == ["A", "A (USD)", "B"]
    assert list(result.left_out) == ["VND"]
    assert set(result.risk.query("is_total").reason) == {"incomplete: without VND"}
    assert pd.isna(result.entities.set_index("book").functional_cfar["B"])


def test_two_deals_that_follow_each_other_are_not_one():
    text = "Deal,Type,Ccy,Amount,Rate,Due / F-1,Forward,EUR,900,{},{due} / F-2,Forward,USD,-1500,{},{due}"
    assert list(of_file(text.format("", "", due=DUE)).deals.contract_rate.isna()) == [True, True]
    with pytest.raises(InputError, match="Line 2 is a deal in EUR"):
        of_file(text.replace("F-2", "F-1").format(0.86, 1.1, due=DUE))


def test_a_swaps_four_rows_are_two_deals():
    rows = [
        ("JPY", 150, "03-31"),
        ("USD", -1, "03-31"),
        ("JPY", -150, "06-30"),
        ("USD", 1.01, "06-30"),
    ]
    text = " / ".join(f"W-100,FX swap,{code},{amount},2026-{day}" for code, amount, day in rows)
    deals = of_file(f"Reference,Product,Ccy,Amount,Value date / {text}").deals
    assert list(deals.contract_rate) == pytest.approx([150, 150 / 1.01])
