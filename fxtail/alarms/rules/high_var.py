"""VaR that is high: in itself and for this currency, or by the user's own limit."""

import numpy as np
import pandas as pd

from fxtail.alarms.evidence import LOOKBACK_DAYS, Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds


def high_var(evidence: Evidence, thresholds: Thresholds) -> Finding:
    """Flag a VaR far above its own median as a watch or a warning, according to its size."""
    usual = pd.Series(evidence.var).rolling(LOOKBACK_DAYS, min_periods=20).median().to_numpy()
    unusual = np.where(evidence.trusted_var > thresholds.high_var_ratio * usual, evidence.var, 0.0)
    return Finding(
        graded(unusual >= thresholds.high_var_pct / 4, unusual >= thresholds.high_var_pct),
        lambda day: (
            f"99% VaR is {evidence.percent(evidence.var[day])}, "
            f"against its usual {evidence.percent(usual[day])}"
        ),
    )


def var_limit(evidence: Evidence, thresholds: Thresholds) -> Finding:
    """Flag a warning when 99% VaR, in plain percent, exceeds the user's `var_limit_pct`."""
    var_pct = (
        -100 * evidence.sign * np.expm1(-evidence.sign * evidence.trusted_var.clip(max=1e4) / 100)
    )
    is_past = var_pct > (thresholds.var_limit_pct or np.inf)
    return Finding(
        graded(is_past, is_past),
        lambda day: (
            f"99% VaR of {evidence.percent(evidence.var[day])} exceeds your limit of "
            f"{thresholds.var_limit_pct:g}%"
        ),
    )
