"""The market's views, and the report in Chromium against the warehouse's own values.

It is the week of 18 March 2020, with many alarms, two portfolios and a budget rate.
"""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from flows.cli import main
from tests.support.command import query, value
from tests.support.needs import missing
from tests.support.series import ecb_table
from tests.support.showcase import HOSTILE

CODES = ["USD", "GBP", "NOK", "SEK", "AUD", "NZD", "CAD", "MXN", "ZAR", "PLN", "HUF", "TRY", "HKD"]
BEFORE, DAY = "2020-03-13", "2020-03-18"
SETTINGS = """
sources = ["rates.csv"]
models = ["ensemble"]
[checks]
unchanged_days = 0
[extras]
horizons = [10]
diagnostics = false
[portfolio]
file = "sales.csv"
home = "EUR"
cfar_limit = 200_000
policy = ["50-90% within 3 months"]
budget_rates = ["EURMXN 22"]
plan = true
"""
SALES = f"""book,type,currency,amount,rate,due
{HOSTILE},Invoice,MXN,60000000,,2020-05-29
Sales,Invoice,ZAR,9000000,,2020-09-30
Sales,Invoice,NOK,-4000000,,2020-04-30
Sales,Forward,MXN,-10000000,22.5,2020-05-29
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory, prefect_server):
    folder = tmp_path_factory.mktemp("report")
    ecb_table().loc["2018-06":DAY, CODES].add_prefix("EUR").to_csv(folder / "rates.csv")
    (folder / "sales.csv").write_text(SALES, encoding="utf-8")
    (folder / "cash.csv").write_text("currency,amount\nGBP,800000\n", encoding="utf-8")
    (folder / "fxtail.toml").write_text(SETTINGS, encoding="utf-8")
    (folder / "bare.toml").touch()
    commands = (f"run --as-of {BEFORE}", f"run --as-of {DAY}")
    commands += ("portfolio cash.csv --config bare.toml", "report")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert [main(command.split()) for command in commands] == [0, 0, 0, 0]
    return folder


@pytest.fixture(autouse=True)
def _in_built(built, tmp_path):
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)


@pytest.fixture
def page():
    """The report, offline, west of Greenwich. It must ask for nothing and raise no error."""
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        missing("there is no Chromium")
    faults, requests = [], []
    with sync_playwright() as playwright:
        screen = {"width": 1366, "height": 768}
        browser = playwright.chromium.launch(executable_path=chromium)
        tab = browser.new_context(
            offline=True, viewport=screen, timezone_id="America/Lima"
        ).new_page()
        tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("request", lambda request: requests.append(request.url.split("#")[0]))
        tab.goto(address := Path("fxtail-report.html").resolve().as_uri())
        tab.wait_for_selector("body[data-ready]")
        yield tab
    assert not faults
    assert {url for url in requests if not url.startswith(("data:", "blob:"))} == {address}


def choose(page, code):
    page.select_option("#chooser", code)
    page.wait_for_selector(f"body[data-shown={code}]")


def point_of(page, chart, day):
    page.locator(chart).scroll_into_view_if_needed()
    return page.locator(chart).evaluate(
        """(chart, day) => {
            const box = chart.getBoundingClientRect(), axis = chart._fullLayout.xaxis;
            return [box.left + axis._offset + axis.d2p(day), box.top + box.height / 2];
        }""",
        str(day),
    )


def hover(page, chart, day):
    page.mouse.move(0, 0)
    page.mouse.move(*point_of(page, chart, day))
    words = page.locator(f"{chart} .hovertext").first
    words.filter(has_text=f"{pd.Timestamp(day):%B %Y}").wait_for()
    return " | ".join(words.locator("tspan.line").all_text_contents()).replace("\u2212", "-")


def dates_shown(page):
    return [page.input_value(end) for end in ("#from", "#to")]


def test_the_views_add_up_and_agree_with_the_alarms_and_outcomes(fxtail):
    gaps = (
        "SELECT max(abs(a.common_log_pct + own_log_pct - q.move_log_pct)), count(*) FROM quotes q"
    )
    gaps += " JOIN attribution a ON (a.currency, a.as_of) = (q.currency, q.quote_date)"
    assert list(query(gaps).iloc[0]) == pytest.approx([0, value("SELECT count(*) FROM quotes")])
    days = query("FROM market ORDER BY as_of").dropna(subset="stress")
    ranks = [(days.stress[: at + 1] <= stress).mean() for at, stress in enumerate(days.stress)]
    assert list(days.stress_percentile) == pytest.approx(ranks)
    breached = "SELECT count(DISTINCT currency) FROM outcomes WHERE is_breach AND confidence = 0.99"
    breached += f" AND horizon_days = 1 AND target_date = '{DAY}'"
    counts = [value("SELECT count(*) FROM latest_risk WHERE is_alarm"), value(breached)]
    assert list(days.iloc[-1][["alarm_share", "breach_share"]] * len(CODES)) == pytest.approx(
        counts
    )
    assert fxtail.ok("market").out.startswith("The market is in turmoil: its stress is higher than")
    assert len(fxtail.ok("market", "--format", "csv").frame()) == len(CODES)


def test_one_entry_covers_the_dollars_rise_and_drops_no_alarm(fxtail):
    told = fxtail.ok("alerts", "--from", DAY, "--to", DAY).out
    assert len(re.findall(r"\d+ currencies fell together: mostly the dollar's rise", told)) == 1
    news = query(f"FROM alert_events WHERE as_of = '{DAY}' AND event <> 'limit'").currency
    assert len(news) >= 3
    for code in news:
        assert re.search(rf"^{code}\b", told, re.MULTILINE), code


def test_forgetting_most_currencies_leaves_no_split_and_says_why(fxtail):
    fxtail.ok("forget", *(f"--currency={code}" for code in CODES[1:-3]))
    assert value("SELECT count(common_log_pct) FROM attribution") == 0
    assert "fewer than 5 currencies moved freely" in fxtail.ok("market").out


def test_the_first_screen_has_the_money_the_breaches_the_alarms_and_the_market(page):
    cfar = value(
        f"SELECT cfar FROM cash_flow_risk WHERE is_total AND confidence = 0.95 AND as_of = '{DAY}'"
    )
    for words in (
        f"lose {cfar:,.0f} EUR or more",
        "over the limit of 200,000",
        "has breached its hedging policy",
        "“sales” holds 50,000,000 MXN net",
        "“cash” holds 800,000 GBP net",
        "Portfolio “cash”, in USD",
        "The market is in turmoil",
        "mostly the dollar's rise",
    ):
        box = page.locator("header").get_by_text(words).first.bounding_box()
        assert box["y"] + box["height"] <= 768, words

    parts = "SELECT currency, month, sum(es_contribution) AS part FROM cash_flow_contributions"
    parts += f" WHERE confidence = 0.95 AND as_of = '{DAY}' GROUP BY ALL ORDER BY part DESC"
    most, text = query(parts).iloc[0], page.inner_text("#portfolio-1")
    assert f"The largest part is {most.currency} in {most.month:%B %Y}: {most.part:,.0f}" in text
    assert (HOSTILE in text, "Against the budget of EURMXN 22" in text) == (True, True)
    assert page.locator("#portfolio-1 th", has_text="Net value").count() == 1
    assert f"Cash flow at risk: {cfar:,.0f} EUR | Limit: 200,000 EUR" in hover(
        page, "[data-limit]", DAY
    )
    stress = np.exp(value(f"SELECT stress FROM market WHERE as_of = '{BEFORE}'"))
    ratio = re.search(r"is (\S+) times", hover(page, "[data-stress]", BEFORE))[1]
    assert float(ratio) == pytest.approx(stress, abs=0.006)

    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390")


def test_every_hover_has_that_days_stored_figures_and_no_other_days_breach(page):
    choose(page, "MXN")
    page.click("[data-days='183']")
    outcomes = query(
        "FROM outcomes WHERE currency = 'MXN' AND horizon_days = 1 AND target_date > '2020-02-17'"
    )
    assert (
        0 < outcomes.query("confidence == 0.99").groupby("target_date").is_breach.any().mean() < 1
    )
    for day, rows in outcomes.groupby("target_date"):
        words, rows = hover(page, "#moves", day.date()), rows.set_index(["side", "confidence"])
        assert words.startswith(f"{day.day} {day:%B %Y} |")
        for name, side, sign in (("long", "depreciation", 1), ("short", "appreciation", -1)):
            losses = rows.var_log_pct[side, 0.99], rows.es_log_pct[side, 0.975]
            var, es = (-100 * sign * np.expm1(-sign * loss / 100) for loss in losses)
            assert f"If {name}: 99% VaR {var:.2f}%, 97.5% ES {es:.2f}%" in words
            assert (f"Breach of the VaR if {name}" in words) == rows.is_breach[side, 0.99]
        change = float(re.search(r"Change (\S+)%", words)[1])
        assert change == pytest.approx(
            100 * np.expm1(-rows.loss_log_pct["depreciation", 0.99] / 100), abs=0.006
        )
    assert "forecast" not in hover(page, "#fan", BEFORE)
    assert "1 in 20 above" in hover(page, "#fan", "2021-03-18")


def test_a_currency_and_its_dates_have_an_address_and_back_returns_to_them(page):
    first = page.get_attribute("body", "data-shown")
    page.locator("#currencies a", has_text="TRY").press("Enter")
    page.wait_for_selector("body[data-shown=TRY]")
    assert page.url.endswith("#TRY")
    assert page.locator("#detail h3", has_text="TRY: the rate").bounding_box()["y"] < 200

    page.mouse.move(*point_of(page, "#rate", "2019-06-03"))
    page.mouse.down()
    page.mouse.move(*point_of(page, "#rate", "2019-09-02"), steps=4)
    page.mouse.up()
    page.wait_for_url("**#TRY?from=2019-0*")
    zoomed, address = dates_shown(page), page.url
    choose(page, "HKD")
    assert dates_shown(page) == zoomed
    page.go_back()
    page.wait_for_selector("body[data-shown=TRY]")
    assert (page.url, page.locator("#chooser").bounding_box()["y"] < 200) == (address, True)
    page.reload()
    page.wait_for_selector("body[data-shown=TRY][data-ready]")
    assert dates_shown(page) == zoomed

    page.mouse.dblclick(*point_of(page, "#moves", "2019-07-15"), delay=30)
    page.wait_for_url("**#TRY")
    page.go_back()
    page.wait_for_selector(f"body[data-shown={first}]")

    page.goto(address.partition("#")[0] + "#ZAR?from=2020-03-14&to=2020-03-14")
    page.wait_for_selector("body[data-shown=ZAR]")
    assert hover(page, "#rate", BEFORE).startswith("13 March 2020")

    page.locator("#currencies thead th").first.click()
    assert [row[:3] for row in page.locator("#currencies tbody tr").all_inner_texts()][:2] == [
        "AUD",
        "CAD",
    ]
