"""The stored backtests of the live currencies, pooled, and an equal-weight book's."""

import pandas as pd

from benchmarks.measuring import fxtail
from benchmarks.output import show
from benchmarks.workspace import PANELS, Workspace

_POOLED = """
    SELECT model AS "Model", confidence AS "Confidence",
        avg((kupiec_p >= 0.05)::INT) AS "Pass Kupiec",
        avg((conditional_coverage_p >= 0.05)::INT) AS "Pass conditional coverage",
        avg((dynamic_quantile_p >= 0.05)::INT) AS "Pass dynamic quantile", count(*) // 2 AS "Series",
        avg(loss_ratio) AS "Loss", max(loss_ratio) AS "Worst loss"
    FROM backtests SEMI JOIN (FROM series WHERE NOT is_ended) USING (source, base, currency)
    WHERE period = 'all' AND horizon_days = 1 AND (confidence = 0.99 OR model = 'ensemble')
    GROUP BY ALL ORDER BY confidence DESC, model
"""
_BOOK = """
    SELECT confidence, days, breaches, kupiec_p FROM portfolio_backtests
    WHERE portfolio = 'equal' AND period = 'all'
"""


def _records(frame: pd.DataFrame) -> list[dict[str, object]]:
    return [{str(name): value for name, value in row.items()} for row in frame.to_dict("records")]


def measure(space: Workspace) -> None:
    for panel, name in PANELS.items():
        show(f"{name}, both sides", _records(space.query(panel, _POOLED)))
    folder = space.warehouse("ecb").parent
    book = space.query(
        "ecb", "SELECT currency, 1e6 * rate AS amount FROM latest_risk WHERE NOT is_ended"
    )
    book.to_csv(folder / "equal.csv", index=False)
    fxtail(folder, "portfolio", "equal.csv", FXTAIL_PORTFOLIO__BACKTEST_DAYS="10000")
    show("An equal-weight book of the ECB's currencies", _records(space.query("ecb", _BOOK)))
