"""A group's month, through the commands: several files, a policy, a plan, changes and the workbook."""

import json
import re
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.support.command import query, value
from tests.support.reading import written
from tests.support.series import ecb_table

GROUP = Path(__file__).parents[2] / "examples" / "group"
FILES = ("invoices.csv", "forecast.csv", "deals.csv")
DAYS = ("2026-11-18", "2026-11-19", "2026-11-20", "2026-11-23")
HOSTILE = '=HYPERLINK("http://example.test")'
RUN = 'sources = ["rates.csv"]\nmodels = ["ensemble"]\n[extras]\nhorizons = []\n'
RUN += "[checks]\nunchanged_days = 0\n"


@pytest.fixture
def rates():
    table = ecb_table().loc[: DAYS[-1], ["USD", "TRY", "BRL", "CNY", "CAD"]][-300:]
    table.add_prefix("EUR").to_csv("rates.csv")
    shutil.copytree(GROUP, ".", dirs_exist_ok=True)
    Path("fxtail.toml").write_text(RUN + (GROUP / "fxtail.toml").read_text("utf-8"), "utf-8")
    return table


def edit(name, old, new):
    text = Path(name).read_text("utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new), "utf-8")


def stored_cfar(day=DAYS[-1]):
    return value(
        f"SELECT cfar FROM cash_flow_risk WHERE is_total AND confidence = 0.95 AND as_of = '{day}'"
    )


def test_three_files_are_one_portfolio_on_one_screen_and_in_a_workbook(fxtail, rates):
    fxtail.ok("run", "--as-of", DAYS[0])
    fxtail.ok("run", "--config", written(RUN, "rates.toml"))
    edit("deals.csv", "FX-309", f'"{HOSTILE.replace(chr(34), 2 * chr(34))}"')
    lines = fxtail.ok("portfolio", *FILES).out.splitlines()
    assert len(lines) <= 26
    assert f"lose {stored_cfar():,.0f} EUR" in lines[0]
    assert "- TRY due by the end of February 2027 is 47.1% hedged" in "\n".join(lines[:7])
    assert "Hedge ratios" in fxtail.ok("portfolio", "--plan", "--all").out

    deals = query(f"FROM portfolio_forwards WHERE as_of = '{DAYS[-1]}'").set_index("line")
    assert (set(deals.portfolio), set(deals.file), len(deals)) == ({"invoices"}, {"deals.csv"}, 9)
    years = 67 / 365
    forward = rates.USD.iloc[-1] * (1 + 0.04 * years) / (1 + 0.02 * years)
    worth = 3.2e6 * (1 / 1.115 - 1 / forward) / (1 + 0.02 * years)
    assert (deals.forward_rate[2], deals.value[2]) == pytest.approx((forward, worth))
    assert deals.functional_currency[9] == "USD"
    change = value("SELECT sum(change) FROM portfolio_changes WHERE measure = 'cfar'")
    assert change == pytest.approx(stored_cfar() - stored_cfar(DAYS[0]))

    fxtail.ok("report", "--output", "pack.xlsx")
    pack = openpyxl.load_workbook("pack.xlsx")
    assert pack.sheetnames[:7] == [
        "Summary",
        "Exposure",
        "Deals",
        "Policy",
        "Plan",
        "Changes",
        "Files",
    ]
    cells = [cell for sheet in pack for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == HOSTILE} == {"s"}
    assert not [cell for cell in cells if cell.data_type == "f"]
    numbers = [cell for cell in cells if isinstance(cell.value, int | float)]
    assert "General" not in {cell.number_format for cell in numbers}
    for expected in (stored_cfar(), worth, 1.115, value("SELECT min(amount) FROM hedge_plan")):
        assert pytest.approx(expected) in [cell.value for cell in numbers]
    assert (
        "Unknown portfolio" in fxtail("report", "--output", "x.xlsx", "--portfolio", "x").refusal()
    )


@pytest.mark.slow
def test_a_plan_shows_every_trade_and_names_the_home_currency_against_another(fxtail, rates):
    fxtail.ok("run")
    result = fxtail.ok("portfolio", "--plan", "--cfar-limit", 300_000)
    lines = result.out.splitlines()
    assert "EUR (against USD)" in lines[0]
    trades = [line for line in lines if re.search(r"\d{4}-\d\d-\d\d +(buy|sell) ", line)]
    assert len(trades) == value("SELECT count(*) FROM hedge_plan") > 8
    assert ("Value date" in result.out, "`hedge_plan`" in result.out) == (True, True)
    assert "- As today: hedges too little of TRY." in lines
    assert "- 100% of what is open: hedges too much of BRL, " in result.out
    assert "Not used" not in result.err
    checked = fxtail("status", "--check").out
    assert checked.endswith(" Limits and the policy do not affect the exit code.\n")
    reasons = value("SELECT reasons FROM limits WHERE measure = 'cfar'")
    assert "EUR (against USD)" in reasons


@pytest.mark.slow
def test_sheets_and_saved_layouts_give_the_same_portfolio(fxtail, rates):
    fxtail.ok("run")
    expected = stored_cfar()
    fxtail.ok("portfolio", *FILES, "--save-layout", "group.toml", "--dry-run")
    assert f"{expected:,.0f}" in fxtail.ok("portfolio", "--layout", "group.toml", "--dry-run").out
    with pd.ExcelWriter("book.xlsx") as book:
        for name in FILES[:2]:
            pd.read_csv(name, thousands=",").to_excel(book, sheet_name=name[:-4], index=False)
    sheets = ("book.xlsx#invoices", "book.xlsx#forecast", "deals.csv")
    fxtail.ok("portfolio", *sheets, "--save-layout", "book.toml")
    assert f"{expected:,.0f}" in fxtail.ok("portfolio", *sheets, "--layout", "book.toml").out
    assert set(query("FROM portfolio_items WHERE portfolio = 'book'").file) == set(sheets)
    assert "given twice" in fxtail("portfolio", *FILES, "./deals.csv").refusal()

    edit("deals.csv", "NDF", "TARF")
    assert '--where "Product!=TARF"' in fxtail("portfolio").refusal()
    told = fxtail.ok("portfolio", "--where", "Product!=TARF").out
    assert "The totals leave out 'TARF', which is 1 row of deals.csv." in told
    assert "'TARF'" in value("SELECT note FROM portfolio_risk WHERE portfolio = 'invoices'")


@pytest.mark.slow
def test_a_breach_stands_and_is_told_again_for_a_new_rule_and_a_limit_names_its_cause(
    fxtail, rates, webhook, monkeypatch
):
    def run(day):
        count = len(webhook.requests)
        fxtail.ok("run", "--as-of", day)
        told = [json.loads(request.body) for request in webhook.requests[count:]]
        return " ".join(" ".join(f"{one['title']} {one['message']}" for one in told).split())

    monkeypatch.setenv("FXTAIL_PORTFOLIO__CFAR_LIMIT", "1500000")
    monkeypatch.setenv("FXTAIL_CHECKS__AMOUNT_FACTOR", "1000")
    told = run(DAYS[0])
    assert "Portfolio invoices: hedging policy is breached" in told
    assert "sell 19,500,000 TRY" in told
    assert "has breached its hedging policy since 2026-11-18" in fxtail("status").out

    edit("invoices.csv", 'USD,"4,000,000"', 'USD,"40,000,000"')
    told = run(DAYS[1])
    assert "New since 2026-11-18: USD due by the end of February 2027 is 8% hedged" in told
    assert "exceeds the limit of 1,500,000" in told
    assert "The main cause is changed items" in told
    assert set(query("FROM standing_limits").measure) == {"cfar", "policy"}

    edit("invoices.csv", 'USD,"40,000,000"', 'USD,"4,000,000"')
    edit("deals.csv", "TRY;40.000.000", "TRY;68.000.000")
    assert "hedging policy is kept again" in run(DAYS[2])
    assert query("FROM standing_limits").empty
    replayed = " ".join(fxtail.ok("alerts", "--from", DAYS[0], "--to", DAYS[2]).out.split())
    assert "New since 2026-11-18: USD" in replayed
    assert "The main cause is changed items" in replayed

    day = query(f"FROM portfolio_positions WHERE as_of = '{DAYS[0]}'")
    gains = (rates.loc[DAYS[0]] / rates.loc[DAYS[1]]).to_dict() | {"EUR": 1.0}
    moves = day.currency.map(gains) / day.functional_currency.map(gains) - 1
    lost = value(f"SELECT loss FROM portfolio_outcomes WHERE as_of = '{DAYS[0]}'")
    assert lost == pytest.approx(-((day.value + day.option_value) * moves).sum())

    fxtail.ok("forget", "--portfolio", "invoices")
    assert query("FROM input_checks WHERE input_kind = 'portfolio'").empty
