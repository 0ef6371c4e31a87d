from datetime import date

import numpy as np
import pandas as pd
import pytest

from fxtail.reading.rates.result import Reading
from schemas.incoming import check_readings
from schemas.outgoing import InvalidResultError, check_rows
from schemas.tables import FORECASTS

GOOD = pd.DataFrame(
    {
        **{"source": "ecb", "base": "USD", "currency": "TRY", "model": "m", "horizon_days": 1},
        **{"as_of": pd.Timestamp("2024-01-02"), "side": "depreciation", "status": "ok"},
        **{"served_by": "m", "reason": None, "confidence": [0.95, 0.99]},
        **{"var_log_pct": [1.0, 2.0], "es_log_pct": [2.5, 3.0], "var_error_log_pct": np.nan},
    }
)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"es_log_pct": [2.5, np.inf]}, "is finite"),
        ({"var_log_pct": [np.nan, 2.0]}, "var_log_pct"),
        ({"var_log_pct": [-1.0, 2.0]}, "at least 0"),
        ({"es_log_pct": [2.5, 1.9]}, "ES is at least VaR"),
        ({"var_log_pct": [2.0, 1.0]}, "VaR rises with confidence"),
        ({"es_log_pct": [2.5, np.nan]}, "has a reason"),
        ({"side": "down"}, "side"),
        ({"currency": 7}, "currency failed the check 'is of type VARCHAR'"),
        ({"as_of": "not a date"}, "as_of failed the check 'is of type DATE'"),
        ({"horizon_days": 1.5}, "is of type INTEGER"),
        ({"confidence": 0.99}, "one row per source, base, currency, model"),
    ],
)
def test_impossible_forecasts_are_caught(change, words):
    check_rows(FORECASTS, GOOD)
    with pytest.raises(InvalidResultError, match=words):
        check_rows(FORECASTS, GOOD.assign(**change))


@pytest.mark.parametrize("change", [{"currency": 7}, {"quote_date": "not a date"}])
def test_a_readers_quotes_have_the_declared_types(change):
    quote = {
        "base": "USD",
        "currency": "TRY",
        "quote_date": pd.Timestamp("2024-01-02"),
        "rate": 30.0,
    }
    rows = pd.DataFrame([quote | {"file": "f", "line": 1, "text": None} | change] * 2)
    with pytest.raises(InvalidResultError, match="is of type"):
        check_readings([Reading("file", rows)], date(2025, 1, 1))
