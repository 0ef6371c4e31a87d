"""VaR that is high: in itself and for this currency, or by the user's own limit."""

import numpy as np
import pandas as pd

from fxtail.alarms.evidence import LOOKBACK_DAYS, Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds


def high_var(seen: Evidence, limits: Thresholds) -> Finding:
    usual = pd.Series(seen.var).rolling(LOOKBACK_DAYS, min_periods=20).median().to_numpy()
    unusual = np.where(seen.trusted_var > limits.high_var_ratio * usual, seen.var, 0.0)
    return Finding(
        graded(unusual >= limits.high_var_pct / 4, unusual >= limits.high_var_pct),
        lambda day: (
            f"99% VaR is {seen.percent(seen.var[day])}, "
            f"against its usual {seen.percent(usual[day])}"
        ),
    )


def var_limit(seen: Evidence, limits: Thresholds) -> Finding:
    plain = -100 * seen.sign * np.expm1(-seen.sign * seen.trusted_var.clip(max=1e4) / 100)
    is_past = plain > (limits.var_limit_pct or np.inf)
    return Finding(
        graded(is_past, is_past),
        lambda day: (
            f"99% VaR of {seen.percent(seen.var[day])} is past your limit of "
            f"{limits.var_limit_pct:g}%"
        ),
    )
