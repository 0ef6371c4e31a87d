"""A vendor's whole list: seven rows a week, and metals among the currencies."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.command import query, value

pytestmark = pytest.mark.slow

DAYS = pd.date_range("2022-01-03", "2023-06-30", name="date")
LEVELS = {"TRY": 18, "ZAR": 17, "BRL": 5, "MXN": 19, "PLN": 4, "XAU": 0.0005, "XAG": 0.04}
RUN = ("run", "vendor.csv", "--model", "riskmetrics", "--trust")


@pytest.fixture
def rates(monkeypatch):
    """Both metals fall by a fifth on the last day, and the lira by a tenth."""
    monkeypatch.setenv("FXTAIL_EXTRAS", '{"horizons": [], "diagnostics": false}')
    sizes = np.where(DAYS.day_of_week < 5, 0.5, 0.05)[:, None]
    moves = sizes * np.random.default_rng(0).standard_normal((len(DAYS), len(LEVELS)))
    table = np.exp(pd.DataFrame(moves, DAYS, list(LEVELS)).cumsum() / 100) * pd.Series(LEVELS)
    table.loc[DAYS[-1]] *= (
        pd.Series({"XAU": 1.25, "XAG": 1.25, "TRY": 1 / 0.9}).reindex(table.columns).fillna(1)
    )
    table.add_prefix("USD").to_csv("vendor.csv")
    return table.add_prefix("USD")


def test_weekends_and_metals_change_no_currencys_figures(fxtail, rates, webhook):
    shown = fxtail.ok(*RUN).out
    assert "weekend rows repeat the last rate or barely move" in shown
    assert "Not currencies, so they are in no alert unless you name or hold them: XAG, XAU" in shown
    assert value("SELECT count(*) FROM observations") == rates.size
    year = "SELECT count(*) AS days FROM quotes WHERE quote_date > '2022-06-30' GROUP BY currency"
    assert set(query(year).days) == {len(pd.bdate_range("2022-07-01", "2023-06-30"))}
    assert value("SELECT level FROM latest_risk WHERE currency = 'XAU'") == "critical"
    (message,) = webhook.messages
    assert (
        message["title"].startswith("fxtail: critical: TRY fell"),
        "XA" in message["message"],
    ) == (True, False)
    fxtail.ok("report")
    assert "1 alarm: TRY" in Path("fxtail-report.html").read_text("utf-8")

    rates.drop(columns=["USDXAU", "USDXAG"]).to_csv("vendor.csv")
    fxtail.ok(*RUN, "--warehouse", "bare.duckdb")
    alarms = "SELECT * EXCLUDE (run_id) FROM alarms WHERE currency NOT LIKE 'X%' ORDER BY ALL"
    pd.testing.assert_frame_equal(query(alarms), query(alarms, "bare.duckdb"), check_exact=True)


@pytest.mark.parametrize(
    "settings",
    ['portfolio = {file = "book.csv"}', 'channel.desk.currencies = ["XAU"]', "[currency.XAU]"],
)
def test_gold_is_told_if_it_is_held_or_named(fxtail, rates, webhook, settings):
    Path("book.csv").write_text("currency,amount\nXAU,100\n", encoding="utf-8")
    Path("fxtail.toml").write_text(settings, encoding="utf-8")
    fxtail.ok(*RUN)
    (message,) = webhook.messages
    assert ("critical: XAU fell" in message["title"], "XAG" in message["message"]) == (True, False)
