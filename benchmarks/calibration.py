"""Refit the constants of the crash probability."""

from collections.abc import Iterator

import numpy as np
from scipy import optimize, special

from benchmarks.output import show
from benchmarks.workspace import Workspace
from fxtail.alarms.assessment import evidence_for
from fxtail.alarms.crash import COEFFICIENTS, crash_signs
from fxtail.alarms.crashes import crash_follows
from fxtail.alarms.evidence import Evidence
from fxtail.alarms.market import Market
from fxtail.arrays import Floats
from fxtail.conventions import SIDES

FITTED_BEFORE = np.datetime64("2012-01-01")
FITTED_ON = ("ecb", "h10")
_FORECASTS = """
    SELECT currency, var_log_pct, es_log_pct FROM forecasts SEMI JOIN
        (FROM series WHERE NOT is_ended) USING (source, base, currency)
    WHERE model = 'ensemble' AND confidence = 0.99 AND horizon_days = 1
    ORDER BY currency, as_of, side DESC
"""


def evidence_of(space: Workspace, panel: str) -> Iterator[Evidence]:
    histories = space.histories(panel)
    market = Market.of(histories.values())
    for currency, rows in space.query(panel, _FORECASTS).groupby("currency"):
        history = histories[str(currency)]
        blank = np.full((history.first_forecast, 2), np.nan)
        var, es = (
            np.vstack([blank, rows[name].to_numpy().reshape(-1, 2)]) for name in rows.columns[1:]
        )
        yield from evidence_for(history, var, es, market.on(history.dates))


def _logit(evidence: list[Evidence]) -> Floats:
    table = np.vstack(
        [
            np.column_stack([crash_signs(seen), crash_follows(seen.lost)])[
                seen.history.dates < FITTED_BEFORE
            ]
            for seen in evidence
        ]
    )
    known = table[np.isfinite(table).all(axis=1)]
    signs, crashed = known[:, :-1], known[:, -1]

    def score(weights: Floats) -> Floats:
        return np.asarray(signs.T @ (crashed - special.expit(signs @ weights)))

    return np.asarray(optimize.root(score, np.append(-5.0, np.zeros(signs.shape[1] - 1))).x)


def measure(space: Workspace) -> None:
    panels = {panel: list(evidence_of(space, panel)) for panel in FITTED_ON}
    show(
        "The crash probability's constants",
        (
            {
                "Side": side,
                "Refitted": _logit(
                    [s for one in panels.values() for s in one if s.side == side]
                ).round(2),
                "In use": COEFFICIENTS[side],
            }
            for side in SIDES
        ),
    )
