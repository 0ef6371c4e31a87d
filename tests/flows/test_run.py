"""The main job, through the command line, with a real Prefect server and a real warehouse."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fxtail.backtests import tracks
from fxtail.models.ensemble.model import Ensemble
from fxtail.models.rolling import RollingModel
from tasks.forecast import extras
from tests.support.command import assert_same_results, query, results, value
from tests.support.series import ecb_rates, rates_table


@pytest.fixture
def rates():
    table = rates_table()
    table.to_csv("rates.csv")
    return table


@pytest.mark.slow
def test_snapshot_gives_chained_series_and_a_table_without_ended_currencies(fxtail):
    chosen = [part for code in ("TRY", "ISK", "RUB", "RON") for part in ("--currency", code)]
    shown = fxtail.ok("run", "--model", "riskmetrics", *chosen).out

    listed = [line.split()[0] for line in shown.splitlines() if line[:3].isupper() and "%" in line]
    assert sorted(listed) == ["ISK", "RON", "TRY"]
    assert f"end on {ecb_rates('USDJPY').index[-1]:%Y-%m-%d}" in shown
    assert value("SELECT count(*) FROM series") == 39
    assert value("SELECT level FROM latest_risk WHERE currency = 'RUB'") == "unknown"
    lira = query("FROM quotes WHERE currency = 'TRY' ORDER BY quote_date")
    np.testing.assert_allclose(lira.rate * lira.unit_factor, 1e6 * ecb_rates("USDTRY"), rtol=1e-12)
    assert value("SELECT max(unit_factor) FROM quotes WHERE currency = 'RON'") == 1e4
    resumed = query("FROM forecasts WHERE currency = 'ISK' AND as_of = '2018-02-01'")
    assert (set(resumed.status), "gap of 3,341 days" in resumed.reason[0]) == ({"after_gap"}, True)
    across_gap = "FROM outcomes WHERE currency = 'ISK' AND target_date = '2018-02-01'"
    assert query(across_gap).empty
    assert value("SELECT min(as_of) FROM forecasts WHERE currency = 'TRY'") == lira.quote_date[250]


@pytest.mark.slow
def test_riskmetrics_rows_match_pandas(fxtail, rates):
    fxtail.ok("run", "rates.csv", "--model", "riskmetrics")
    moves = 100 * np.log(rates["USDZAR"]).diff()
    sigma = np.sqrt((moves**2).ewm(alpha=0.06).mean())
    rows = (
        query(
            "FROM outcomes WHERE currency = 'ZAR' AND side = 'appreciation' AND confidence = 0.99"
        )
        .set_index("as_of")
        .sort_index()
    )

    assert len(rows) == len(rates) - 251
    z = stats.norm.ppf(0.99)
    np.testing.assert_allclose(rows.var_log_pct, z * sigma.loc[rows.index], rtol=1e-6)
    np.testing.assert_allclose(rows.es_log_pct, stats.norm.pdf(z) / 0.01 * sigma[rows.index], 1e-6)
    np.testing.assert_allclose(rows.loss_log_pct, -moves.shift(-1)[rows.index], atol=1e-10)
    np.testing.assert_allclose(
        rows.pit, stats.norm.cdf((moves.shift(-1) / sigma)[rows.index]), 1e-4
    )
    assert (rows.is_breach == (rows.loss_log_pct > rows.var_log_pct)).all()


def test_runs_in_steps_give_the_rows_of_one_full_run(fxtail, rates):
    fxtail.ok("run", "rates.csv", "--warehouse", "whole.duckdb")
    for day in ("2020-06-01", "2021-02-10", "2021-02-26", "2021-03-01"):
        fxtail.ok("run", "rates.csv", "--as-of", day)
    assert value("SELECT max(quote_date) FROM quotes") == pd.Timestamp("2021-03-01")
    one_day = query("FROM fit_versions WHERE run_id = 4")
    assert set(one_day.as_of) == {pd.Timestamp("2021-03-01")}

    fxtail.ok("run", "rates.csv")
    assert_same_results(results(), results("whole.duckdb"))
    for view in ("forecasts", "intervals", "backtests", "diagnostics"):
        latest = (
            f"SELECT * EXCLUDE (run_id) FROM {view} WHERE as_of = '{rates.index[-1]}' ORDER BY ALL"
        )
        assert len(query(latest))
        pd.testing.assert_frame_equal(
            query(latest), query(latest, "whole.duckdb"), check_exact=True
        )
    ten_days = query(
        "FROM outcomes WHERE horizon_days = 10 AND currency = 'ZAR' AND side = 'depreciation'"
    )
    assert ten_days.as_of.nunique() == 3
    moves = 100 * np.log(rates["USDZAR"]).diff(10).shift(-10)
    np.testing.assert_allclose(ten_days.loss_log_pct, moves[ten_days.as_of], atol=1e-10)
    fxtail.ok("run", "rates.csv")
    assert_same_results(results(), results("whole.duckdb"))
    assert value("SELECT forecasts_written FROM runs WHERE run_id = 6") == 0


@pytest.mark.slow
def test_later_quotes_change_no_earlier_row_and_a_revision_keeps_what_was_published(fxtail, rates):
    fxtail.ok("run", "rates.csv")
    before = results()
    revised = rates.copy()
    revised.loc["2021-03-11":, "USDTRY"] *= 1.6
    revised.to_csv("rates.csv")
    fxtail.ok("run", "rates.csv", "--warehouse", "fresh.duckdb")
    assert_same_results(results(until="2021-03-10"), results("fresh.duckdb", until="2021-03-10"))

    shown = fxtail.ok("run", "rates.csv").out
    assert f"{len(revised['2021-03-11':])} revised" in shown
    assert_same_results(results(), results("fresh.duckdb"))
    published = query(
        "SELECT * EXCLUDE (run_id, retired_run_id) FROM forecast_versions "
        "WHERE run_id = 1 AND horizon_days = 1 ORDER BY ALL"
    )
    pd.testing.assert_frame_equal(published, before["forecasts"])
    old = "SELECT rate FROM quote_versions WHERE retired_run_id = 2 ORDER BY quote_date"
    assert value(old) == rates.loc["2021-03-11", "USDTRY"]


@pytest.mark.slow
def test_one_failure_loses_one_currency_and_the_next_run_mends_it(fxtail, rates, monkeypatch):
    forecast = Ensemble.forecast

    def fail_on_lira(model, history, *arguments):
        if history.rates[0] == rates["USDTRY"].iloc[0]:
            raise FloatingPointError("a fault in the fit")
        return forecast(model, history, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Ensemble, "forecast", fail_on_lira)
        result = fxtail("run", "rates.csv", "--model", "ensemble")
    assert result.code == 1
    assert "USDTRY (rates) has no new results" in result.err
    assert "Traceback" not in result.err
    assert list(query("SELECT DISTINCT currency FROM forecasts").currency) == ["ZAR"]
    assert value("SELECT outcome FROM runs") == "partial"
    assert value("SELECT level FROM latest_risk WHERE currency = 'TRY'") == "unknown"
    fxtail.ok("run", "rates.csv")
    assert value("SELECT count(DISTINCT currency) FROM forecasts") == 2


@pytest.mark.slow
def test_a_failed_extra_costs_neither_forecasts_nor_alarms(fxtail, rates, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(extras, "figures", lambda *_: 1 / 0)
        result = fxtail("run", "rates.csv", "--model", "riskmetrics")
    assert (result.code, "but not :diagnostics: ZeroDivisionError" in result.err) == (1, True)
    assert value("SELECT count(*) FROM latest_risk WHERE level != 'unknown'") == 2
    fxtail.ok("run", "rates.csv", "--model", "riskmetrics")
    assert value("SELECT count(DISTINCT currency) FROM diagnostics") == 2


@pytest.mark.slow
def test_an_invalid_backtest_figure_costs_only_the_backtests(fxtail, rates, monkeypatch):
    battery = tracks.run_battery
    with monkeypatch.context() as patch:
        patch.setattr(tracks, "run_battery", lambda *one: battery(*one) | {"mse": np.inf})
        result = fxtail("run", "rates.csv", "--model", "riskmetrics")
    assert (result.code, "but not riskmetrics:extras: results for back" in result.err) == (1, True)
    assert value("SELECT count(*) FROM latest_risk WHERE level != 'unknown'") == 2
    fxtail.ok("run", "rates.csv", "--model", "riskmetrics")
    assert value("SELECT count(DISTINCT currency) FROM backtests") == 2


@pytest.mark.parametrize("is_raised", [True, False])
@pytest.mark.slow
def test_a_fault_in_another_model_costs_the_headline_nothing(fxtail, rates, monkeypatch, is_raised):
    forecast = RollingModel.forecast

    def faulty(*arguments):
        made = forecast(*arguments)
        made.es *= 1 / 0 if is_raised else 0.5
        return made

    with monkeypatch.context() as patch:
        patch.setattr(RollingModel, "forecast", faulty)
        result = fxtail("run", "rates.csv")
    assert (result.code, "alarms, but not garch-evt, riskmetrics" in result.err) == (1, True)
    assert list(query("SELECT DISTINCT model FROM forecasts").model) == ["ensemble"]
    assert value("SELECT count(*) FROM latest_risk WHERE level != 'unknown'") == 2
    fxtail.ok("run", "rates.csv")
    fxtail.ok("run", "rates.csv", "--warehouse", "fresh.duckdb")
    assert_same_results(results(), results("fresh.duckdb"))


def test_a_result_that_cannot_be_right_is_not_stored(fxtail, rates, monkeypatch):
    forecast = RollingModel.forecast

    def halve_lira_es(model, history, *arguments):
        made = forecast(model, history, *arguments)
        made.es *= 0.5 if history.rates[0] == rates["USDTRY"].iloc[0] else 1
        return made

    monkeypatch.setattr(RollingModel, "forecast", halve_lira_es)
    result = fxtail("run", "rates.csv", "--model", "riskmetrics")
    assert (result.code, "ES is at least VaR" in result.err) == (1, True)
    assert list(query("SELECT DISTINCT currency FROM forecasts").currency) == ["ZAR"]


@pytest.mark.slow
def test_a_changed_setting_replaces_all_rows_of_the_model(fxtail, rates, monkeypatch):
    fxtail.ok("run", "rates.csv")
    monkeypatch.setenv("FXTAIL_WINDOW", "300")
    monkeypatch.setenv("FXTAIL_CONFIDENCES", "0.9,0.99")
    fxtail.ok("run", "rates.csv", "--as-of", "2021-05-03")
    assert set(query("FROM forecasts").run_id) == {2}
    fxtail.ok("run", "rates.csv")
    fxtail.ok("run", "rates.csv", "--warehouse", "fresh.duckdb")
    assert_same_results(results(), results("fresh.duckdb"))


def test_bad_quotes_are_quarantined_once_and_the_rest_go_on(fxtail, rates):
    with Path("rates.csv").open("a", encoding="utf-8") as file:
        file.write("2021-07-14,0,-8\n2021-07-15,inf,8.x\n2099-01-01,8,\n2020-01-02,1,\n")
    assert "7 quarantined" in fxtail.ok("run", "rates.csv", "--model", "riskmetrics").out
    fxtail.ok("run", "rates.csv", "--model", "riskmetrics")
    bad = query("SELECT line, text, reason FROM quarantine WHERE file = 'rates.csv' ORDER BY ALL")
    conflict = "another quote of this pair and day has a different rate"
    assert bad.to_numpy().tolist() == [
        [3, str(rates["USDTRY"].iloc[1]), conflict],
        [402, "-8", "the rate is negative"],
        [402, "0", "the rate is zero"],
        [403, "8.x", "the rate is not a number"],
        [403, "inf", "the rate is infinite"],
        [404, "8", "the date is in the future"],
        [405, "1", conflict],
    ]
    assert value("SELECT count(*) FROM quotes") == 2 * len(rates) - 1


@pytest.mark.slow
def test_edits_in_the_settings_apply_and_can_be_taken_back(fxtail, rates, tmp_path):
    fxtail.ok("run", "rates.csv", "--model", "riskmetrics")
    untouched = results()
    (tmp_path / "edits.toml").write_text("""
        extra_pairs = ["ZARTRY"]
        exclude = [{pair = "USDTRY", date = 2021-02-01, until = 2021-02-03},
                   {pair = "USDMXN", date = 2021-02-01}]
        correct = [{pair = "ZARUSD", date = 2021-03-01, rate = 0.125}]
    """)
    shown = fxtail.ok("run", "rates.csv", "--model", "riskmetrics", "--config", "edits.toml").out
    assert "No quote matches the edit to USDMXN" in shown
    counts = query("SELECT base || currency AS pair, quote_count FROM series").set_index("pair")
    assert counts.quote_count.to_dict() == {"USDTRY": 397, "USDZAR": 400, "ZARTRY": 397}
    cross = value("SELECT rate FROM quotes WHERE base = 'ZAR' AND quote_date = '2021-03-01'")
    assert cross == rates.loc["2021-03-01", "USDTRY"] / 8

    fxtail.ok("run", "rates.csv", "--model", "riskmetrics")
    assert_same_results({v: rows[rows.base == "USD"] for v, rows in results().items()}, untouched)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["rates.csv", "--currency", "TYR"], "Did you mean 'TRY'?"),
        (["rates.csv", "--model", "garch-etv"], "Did you mean 'garch-evt'?"),
        (["rates.csv", "--model", "ar-gjrr-t-gpd"], "Did you mean 'gjr'?"),
        (["rates.csv", "--as-of", "2010-01-01"], "Give a later --as-of"),
        (["rates.csv", "--as-of", "yesterday"], "--as-of"),
        (["rates.csv", "--base", "JPY"], "no rate that leads to JPY"),
        (["rates.csv", "--warehouse", "rates.csv"], "not an fxtail warehouse"),
        (["ebc"], "Did you mean ecb?"),
        (["frankfurter"], "frankfurter:TCMB"),
    ],
)
def test_bad_usage_gets_one_line_and_writes_nothing(fxtail, rates, tmp_path, arguments, words):
    assert words in fxtail("run", *arguments).refusal()
    assert {file.name for file in tmp_path.iterdir()} <= {"rates.csv", ".fxtail.duckdb.lock"}


def test_status_and_sql_answer_without_prefect(fxtail, rates):
    fxtail.ok("run", "rates.csv", "--model", "riskmetrics")
    script = """if True:
        import sys
        from flows.cli import main
        assert main(["status"]) == main(["sql", "SELECT count(*) FROM quotes"]) == 0
        assert not {"prefect", "numba"} & set(sys.modules)
    """
    shown = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "is overdue" in shown.stdout
    var = value("SELECT depreciation_var_log_pct FROM latest_risk WHERE currency = 'TRY'")
    assert f"{100 * (1 - np.exp(-var / 100)):.2f}%" in shown.stdout
    assert value("SELECT bool_and(is_stale) FROM latest_risk")

    json = fxtail.ok("sql", "SELECT 1 AS a, NULL AS b, DATE '2020-01-02' AS c", "--format", "json")
    assert json.out == '[{"a": 1, "b": null, "c": "2020-01-02"}]\n'
    assert "only reads" in fxtail("sql", "DELETE FROM runs").refusal()
    assert "only reads" in fxtail("sql", "COPY quotes TO 'out.csv'").refusal()
    assert "quotes" in fxtail("sql", "FROM quote").refusal()
    assert "--source rates --base USD" in fxtail("status", "--source", "ecb").refusal()
