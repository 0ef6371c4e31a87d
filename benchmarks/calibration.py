"""Refit the constants of the crash probability."""

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np
from scipy import optimize

from benchmarks.output import show
from benchmarks.workspace import Workspace
from fxtail.alarms.assessment import evidence_for
from fxtail.alarms.crash import COEFFICIENTS, Signs, crash_signs
from fxtail.alarms.crashes import crash_follows
from fxtail.alarms.evidence import Evidence
from fxtail.alarms.market import MarketStress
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
    market = MarketStress.of(histories.values())
    for currency, rows in space.query(panel, _FORECASTS).groupby("currency"):
        history = histories[str(currency)]
        blank = np.full((history.first_forecast, 2), np.nan)
        var, es = (
            np.vstack([blank, rows[name].to_numpy().reshape(-1, 2)]) for name in rows.columns[1:]
        )
        yield from evidence_for(history, var, es, market.on(history.dates))


def _most_likely(evidence: list[Evidence]) -> Floats:
    parts = [(crash_signs(seen), crash_follows(seen.lost), seen) for seen in evidence]
    is_used = np.concatenate(
        [np.isfinite(seen.var + y) & (seen.history.dates < FITTED_BEFORE) for _, y, seen in parts]
    )
    columns = zip(*(astuple(signs) for signs, _, _ in parts), strict=True)
    signs = Signs(*(np.concatenate(column, axis=-1)[..., is_used] for column in columns))
    crashed = np.concatenate([y for _, y, _ in parts])[is_used] > 0

    def misfit(coefficients: Floats) -> float:
        chance = signs.chance(tuple(coefficients))
        return -1000 * float(np.log(np.where(crashed, chance, 1 - chance) + 1e-300).mean())

    turmoil, strain = np.zeros(len(signs.turmoil)), np.zeros(len(signs.strain))
    turmoil[:2], strain[0] = (-6, 1), -7
    return np.asarray(optimize.minimize(misfit, np.append(turmoil, strain)).x)


def measure(space: Workspace) -> None:
    panels = {panel: list(evidence_of(space, panel)) for panel in FITTED_ON}
    show(
        "The crash probability's constants",
        (
            {
                "Side": side,
                "Refitted": _most_likely(
                    [
                        series
                        for evidence in panels.values()
                        for series in evidence
                        if series.side == side
                    ]
                )
                .round(2)
                .tolist(),
                "In use": COEFFICIENTS[side],
            }
            for side in SIDES
        ),
    )
