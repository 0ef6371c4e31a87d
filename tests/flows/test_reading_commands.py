"""What people do with a finished warehouse: the report, exports, backtests and the manual's SQL."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from schemas.tables import RELATIONS
from tests.support import showcase
from tests.support.command import query, value
from tests.support.needs import missing
from tests.support.series import rates_table

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.usefixtures("in_showcase")


def test_a_duckdb_1_client_reads_every_view_and_table():
    old_client = Path(sys.prefix) / "duckdb-1"
    if not old_client.is_dir():
        missing("there is no DuckDB 1.x for this Python; `make test` installs it")
    program = (
        "import duckdb, json, sys; db = duckdb.connect('fxtail.duckdb', read_only=True); "
        "print(json.dumps([duckdb.__version__, "
        "[len(db.execute('FROM ' + name).fetchall()) for name in sys.argv[1:]]]))"
    )
    names = [relation.name for relation in RELATIONS]
    printed = subprocess.check_output(
        [sys.executable, "-c", program, *names], env=os.environ | {"PYTHONPATH": str(old_client)}
    )
    version, counts = json.loads(printed)
    assert version.startswith("1.")
    assert counts == [value(f"SELECT count(*) FROM {name}") for name in names]


def test_exports_hold_every_row_and_no_formula(fxtail):
    fxtail.ok("export", "out")
    fxtail.ok("export", "out", "--format", "csv", "--view", "portfolio_positions")
    assert len(pd.read_parquet("out/forecasts.parquet")) == value("SELECT count(*) FROM forecasts")
    assert showcase.HOSTILE in set(pd.read_parquet("out/portfolio_positions.parquet").book)
    rows = pd.read_csv("out/portfolio_positions.csv")
    assert set(zip(rows.book, rows.amount, strict=True)) == {
        ("'" + showcase.HOSTILE, 9e6),
        ("Debt", -2e6),
        ("Cape", 1000),
        ("Cape", -1000),
    }
    assert "forecasts" in fxtail("export", "out", "--view", "forcasts").refusal()


def test_backtest_counts_the_breaches_in_outcomes_and_takes_any_model(fxtail):
    models = ("--model", "ensemble", "--model", "raw-gpd")
    rows = fxtail("backtest", *models, "--from", "2021-01-15", "--format", "csv").frame()
    counted = query(
        "SELECT count(*) AS days, count_if(is_breach) AS breaches FROM outcomes "
        "WHERE model = 'ensemble' AND horizon_days = 1 AND as_of >= '2021-01-15' "
        "GROUP BY currency, side, confidence ORDER BY currency, side, confidence"
    )
    own = rows[rows.model == "ensemble"].sort_values(["currency", "side", "confidence"])
    assert own[["days", "breaches"]].to_numpy().tolist() == counted.to_numpy().tolist()
    assert set(rows.model) == {"ensemble", "raw-gpd"}
    assert "missed" in fxtail.ok("backtest", "--currency", "TRY").out.lower()


@pytest.mark.parametrize("more", [[], ["--all"]])
@pytest.mark.parametrize("command", ["backtest", "backtest --currency TRY", "diagnose TRY"])
def test_output_for_people_has_words_and_fits_a_terminal(fxtail, command, more):
    shown = fxtail.ok(*command.split(), *more).out
    assert max(map(len, shown.splitlines())) <= 100
    assert not re.findall(r"\w+_\w+|\de-\d|\badf\b|\bnan\b", shown)
    assert shown.startswith(
        ("Depreciation: the ensemble's 99% VaR was breached", "Tomorrow, 1 time")
    )
    assert ("--all adds" in shown) != bool(more)


@pytest.mark.slow
def test_pruning_drops_only_old_retired_rows_and_changes_no_view(fxtail):
    def contents():
        views = (one.name for one in RELATIONS if one.is_view and one.name != "faults")
        return {name: query(f"FROM {name} ORDER BY ALL") for name in views}

    retired = "SELECT count(retired_run_id) FROM portfolio_risk_versions"
    fxtail.ok("portfolio", "positions.csv")
    before, count = contents(), value(retired)
    assert "`--older-than 0` drops those too" in fxtail.ok("prune").out
    fxtail.ok("prune", "--older-than", "0", "--dry-run")
    assert value(retired) == count > 0
    assert "Dropped" in fxtail.ok("prune", "--older-than", "0").out
    assert value(retired) == 0
    for name, rows in contents().items():
        pd.testing.assert_frame_equal(rows, before[name], obj=name)
    assert value("SELECT count(*) FROM duckdb_views() WHERE NOT internal AND comment IS NULL") == 0
    assert "Run 2 (done" in fxtail.ok("status").out
    fxtail.ok("run", "--as-of", showcase.NEXT_DAY)
    assert not query("FROM duckdb_tables() WHERE comment IS NOT NULL").empty


def test_diagnose_shows_the_stored_fit_and_names_a_missing_currency(fxtail):
    shown = fxtail.ok("diagnose", "ZAR").out
    beta = value("SELECT estimate FROM diagnostics WHERE currency = 'ZAR' AND name = 'beta'")
    (line, *_) = [line for line in shown.splitlines() if line.split()[:1] == ["beta"]]
    assert float(line.split()[1]) == pytest.approx(beta, rel=2e-3, abs=1e-4)
    assert "ZAR" in fxtail("diagnose", "ZAF").refusal()


def test_one_currency_has_its_own_model_with_a_stored_ranking():
    assert list(
        query("SELECT DISTINCT currency FROM forecasts WHERE model = 'chosen'").currency
    ) == ["ZAR"]
    ranking = query("FROM rankings QUALIFY as_of = max(as_of) OVER () ORDER BY rank")
    served = value("SELECT arg_max(served_by, as_of) FROM fits WHERE model = 'chosen'")
    assert served.startswith(ranking["filter"][0])
    assert ranking.bic[0] == ranking.bic[ranking.fit_status == "ok"].min()


def test_ten_day_outcomes_do_not_overlap_and_add_up_the_moves():
    periods = query(
        "SELECT as_of, target_date, loss_log_pct, (SELECT sum(move_log_pct) FROM quotes q WHERE "
        "q.currency = o.currency AND quote_date > as_of AND quote_date <= target_date) AS moved "
        "FROM outcomes o WHERE horizon_days = 10 AND model = 'ensemble' AND currency = 'TRY' "
        "AND side = 'depreciation' AND confidence = 0.99 ORDER BY as_of"
    )
    assert len(periods) == 4
    assert list(periods.as_of[1:]) == list(periods.target_date[:-1])
    assert list(periods.loss_log_pct) == pytest.approx(list(periods.moved))


def test_portfolio_stores_its_own_home_and_a_dry_run_stores_nothing(fxtail):
    homes = "SELECT list(DISTINCT home ORDER BY home) FROM portfolio_risk"
    fxtail.ok("portfolio", "positions.csv", "--home", "ZAR", "--dry-run")
    assert list(value(homes)) == ["USD"]
    fxtail.ok("portfolio", "positions.csv", "--home", "ZAR")
    assert list(value(homes)) == ["USD", "ZAR"]
    held = query(
        "SELECT sum(value) AS value FROM portfolio_positions WHERE currency = 'TRY' AND home = 'USD' "
        "GROUP BY as_of ORDER BY as_of"
    )
    shocked = query("FROM portfolio_stress WHERE home = 'USD' AND scenario = 'TRY -30%'")
    assert list(shocked.sort_values("as_of").loss) == pytest.approx(list(0.3 * held.value))


def test_a_shock_shows_its_result_without_all(fxtail):
    shocks = ("--shock", "TRY -20%", "--shock", "TRY +10%", "--shock", "BRL -5%")
    lines = fxtail.ok("portfolio", "positions.csv", *shocks).out.splitlines()
    held = value(
        "SELECT sum(value) FROM portfolio_positions WHERE currency = 'TRY' "
        "GROUP BY as_of ORDER BY as_of DESC LIMIT 1"
    )
    assert [line for line in lines if line.startswith("Under the shock")] == [
        f"Under the shock TRY -20%, the positions lose {0.2 * held:,.0f} USD.",
        f"Under the shock TRY +10%, the positions gain {0.1 * held:,.0f} USD.",
        "Under the shock BRL -5%, the positions neither gain nor lose. "
        "There is no measured position in BRL.",
    ]


def test_a_past_days_report_knows_nothing_of_the_crash_to_come(fxtail):
    fxtail.ok("report", "--as-of", "2021-02-08", "--output", "before.html")
    fxtail.ok("report", "--as-of", showcase.CRASH_DAY, "--output", "after.html")
    assert showcase.CRASH_DAY not in Path("before.html").read_text(encoding="utf-8")
    assert re.search(r"<h1>\s*1 alarm: (USD)?TRY", Path("after.html").read_text(encoding="utf-8"))


def test_the_report_shows_the_stored_intervals_at_their_level(fxtail, monkeypatch):
    monkeypatch.setenv("FXTAIL_EXTRAS__INTERVAL_LEVEL", "0.8")
    rates_table(300).to_csv("other.csv")
    Path("fxtail.toml").unlink()
    own = ("--warehouse", "other.duckdb")
    fxtail.ok("run", "other.csv", "--model", "raw-historical", *own)  # which has only the bootstrap
    fxtail.ok("report", *own)
    page = Path("fxtail-report.html").read_text(encoding="utf-8")
    stored = query("FROM intervals WHERE confidence = 0.99 AND side = 'appreciation'", own[1])
    assert (len(stored), "are 80% intervals" in page) == (2, True)
    for low, high in 100 * np.expm1(
        stored[["var_low_log_pct", "var_high_log_pct"]].to_numpy() / 100
    ):
        assert f"({low:.2f}% to {high:.2f}%)" in page


def test_the_reports_one_year_in_twenty_is_the_stored_var_as_a_rate(fxtail):
    fxtail.ok("report")
    page = Path("fxtail-report.html").read_text(encoding="utf-8")
    weak, strong = re.search(r"TRY ends beyond ([\d.]+).*?ends below ([\d.]+)", page).groups()
    stored = query(
        "SELECT rate, var_log_pct FROM forecasts JOIN latest_risk USING (currency, model, as_of) "
        "WHERE currency = 'TRY' AND horizon_days = 250 AND confidence = 0.95 ORDER BY side DESC"
    )
    for shown, expected in zip(
        (weak, strong), stored.rate * np.exp([0.01, -0.01] * stored.var_log_pct), strict=True
    ):
        assert float(shown) == round(expected, len(shown.partition(".")[2]))


def test_a_backtest_of_ten_days_gives_each_side_and_admits_too_few_periods(fxtail):
    shown = " ".join(fxtail.ok("backtest", "--horizon", "10").out.split())
    stored = query(
        "SELECT side, count(*) AS periods, sum(is_breach::INT)::INT AS breaches FROM outcomes WHERE "
        "model = 'ensemble' AND horizon_days = 10 AND confidence = 0.95 GROUP BY ALL"
    )
    for side, periods, breaches in stored.to_numpy():
        assert (
            f"{side.capitalize()}: ensemble's 10-day 95% VaR was breached in {breaches} of {periods} "
            f"periods, against {periods / 20:.1f} expected: there are too few periods to judge."
        ) in shown
    assert len(stored) == 2


def test_the_report_has_the_alarm_of_a_series_too_young_for_a_forecast(fxtail):
    rates = rates_table(300)
    rates.iloc[:200, 0], rates.iloc[-1, 0] = np.nan, 1.3 * rates.iloc[-2, 0]
    rates.to_csv("young.csv")
    Path("fxtail.toml").write_text(
        'warehouse = "young.duckdb"\nmodels = ["riskmetrics"]', encoding="utf-8"
    )
    fxtail.ok("run", "young.csv")
    fxtail.ok("report")
    assert "1 alarm: TRY" in Path("fxtail-report.html").read_text(encoding="utf-8")


def test_a_folder_is_no_place_for_the_report(fxtail):
    assert "is a folder" in fxtail("report", "--output", ".").refusal()


def test_status_tells_of_the_daily_run_after_a_portfolio_is_stored(fxtail):
    fxtail.ok("portfolio", "positions.csv")
    assert value("SELECT max(run_id) FROM runs") == 3
    assert "Run 2 (done" in fxtail.ok("status").out


@pytest.mark.slow
@pytest.mark.parametrize("command", [["status"], ["sql", "FROM series"]], ids=["status", "sql"])
def test_quick_commands_load_no_reader_and_no_prefect(command):
    script = f"import sys; from flows.cli import main; main({command}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "duckdb" in loaded
    assert not {"prefect", "fxtail.reading.table", "fxtail.reading.grid"} & set(loaded)
