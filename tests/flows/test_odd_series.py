"""Series that no market should make, through the whole pipeline."""

import numpy as np
import pandas as pd
import pytest

from tests.support.command import query, value

DAYS = 330


def odd_rates(seed):
    rng = np.random.default_rng(seed)
    walk, steps = np.exp(rng.normal(0, 0.006, DAYS).cumsum()), np.arange(DAYS)
    jump_day, gap = rng.integers(200, DAYS), rng.integers(100, 280)
    columns = {
        "USDSAR": np.full(DAYS, 3.75),
        "USDEGP": np.where(steps < jump_day, 8.8, 8.8 * rng.uniform(1.5, 30)),
        "USDHKD": rng.choice([7.8, 7.8001], DAYS, p=[0.97, 0.03]),
        "USDXAU": 1e-9 * walk,
        "USDVES": 1e13 * walk**40,
        "USDISK": np.where((steps > gap) & (steps < gap + 30), np.nan, 130 * walk),
        "USDTRY": 8 * 1.001**steps,
        "USDNGN": np.where(steps < 300, np.nan, 400 * walk),
    }
    return pd.DataFrame(columns, pd.bdate_range("2020-01-01", periods=DAYS, name="date"))


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.slow
def test_every_number_is_finite_or_null_with_a_reason(fxtail, seed):
    odd_rates(seed).to_csv("odd.csv")
    fxtail.ok("run", "odd.csv")

    numbers = query(
        "SELECT table_name, column_name FROM duckdb_columns() WHERE data_type = 'DOUBLE' AND NOT internal"
    )
    checks = (
        f'SELECT 1 FROM {table} WHERE NOT isfinite("{name}")' for table, name in numbers.to_numpy()
    )
    assert query(" UNION ALL ".join(checks)).empty
    assert value("SELECT count(DISTINCT currency) FROM forecasts") == 7
    assert query("FROM forecasts WHERE es_log_pct IS NULL AND reason IS NULL").empty
    assert query(
        "FROM forecasts WHERE confidence = 0.99 AND var_log_pct = 0 AND reason IS NULL"
    ).empty
    assert value("SELECT level FROM latest_risk WHERE currency = 'NGN'") != "normal"
    for command in (["report"], ["backtest"], ["status"]):
        fxtail.ok(*command)
    for code in ("HKD", "EGP", "SAR"):
        fxtail.ok("diagnose", code)
    assert "has 29 moves" in fxtail("diagnose", "NGN").refusal()
