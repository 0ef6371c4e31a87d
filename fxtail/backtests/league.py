"""The league table: how each model does across many series."""

import numpy as np
import pandas as pd

from fxtail.conventions import SIGNIFICANCE

_PASSES = {
    "kupiec_pass": "kupiec_p",
    "independence_pass": "independence_p",
    "cc_pass": "conditional_coverage_p",
    "dq_pass": "dynamic_quantile_p",
    "es_pass": "acerbi_szekely_p",
}


def league_table(backtests: pd.DataFrame) -> pd.DataFrame:
    """Summarise one period's backtests in a row per confidence and model, the best model first.

    Each `_pass` column is the share of series and sides that passed that test. `violation_ratio` is
    their mean, `loss_over_es` their median, and `loss_ratio` their geometric mean.
    """
    passes = {
        name: (backtests[p] > SIGNIFICANCE).where(backtests[p].notna())
        for name, p in _PASSES.items()
    }
    judged = backtests[["model", "confidence", "violation_ratio", "loss_over_es"]].assign(
        ratio_pass=backtests["violation_ratio"].between(0.8, 1.2),
        **{name: passed.astype(float) for name, passed in passes.items()},
        log_loss=np.log(backtests["loss_ratio"].where(backtests["loss_ratio"] > 0)),
    )
    groups = judged.groupby(["confidence", "model"], observed=True)
    table = groups.mean().assign(
        loss_over_es=groups["loss_over_es"].median(), series_sides=groups.size()
    )
    table["loss_ratio"] = np.exp(table.pop("log_loss"))
    table["rank"] = table["loss_ratio"].fillna(1.0)
    ordered = table.reset_index().sort_values(["confidence", "rank"], ascending=[False, True])
    return ordered.drop(columns="rank").reset_index(drop=True)
