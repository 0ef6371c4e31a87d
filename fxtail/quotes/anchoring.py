"""Give each pair its two currencies' own rates against the dollar and the euro."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fxtail.conventions import SeriesKey
from fxtail.quotes.history import Anchored, History

DOLLAR, EURO = ANCHORS = ("USD", "EUR")
"""The currencies that others are pegged to, and flee to."""


def crossed(histories: Mapping[str, History], base: str, per: str, code: str) -> History:
    """Return units of `code` for one of `per`, on the days that have both. They must differ.

    `histories` are by currency, against `base`.
    """
    if per == base:
        return histories[code]
    under = histories[per]
    over = History(under.dates, np.ones(len(under))) if code == base else histories[code]
    dates, top, bottom = np.intersect1d(over.dates, under.dates, True, return_indices=True)
    unit = over.unit_factor / under.unit_factor
    return History(dates, over.rates[top] / under.rates[bottom], unit, per == DOLLAR)


def anchored(panels: Mapping[str, Mapping[str, History]], code: str) -> Anchored:
    """Return a currency's rates against each anchor, from one source's histories by base and currency.

    Each comes from the base that has the latest, and among equals from the first.
    """

    def against(anchor: str) -> History | None:
        crosses = (
            crossed(histories, base, anchor, code)
            for base, histories in panels.items()
            if {anchor, code} <= {base, *histories}
        )
        latest = max(filter(len, crosses), key=lambda cross: cross.dates[-1], default=None)
        return latest and replace(latest, currencies=None)

    return Anchored(code) if code in ANCHORS else Anchored(code, *map(against, ANCHORS))


def with_currencies(series: Mapping[SeriesKey, History]) -> dict[SeriesKey, History]:
    """Return the series, each with its `currencies`, which are taken from its source's others."""
    sources: dict[str, dict[str, dict[str, History]]] = {}
    for (source, base, currency), history in series.items():
        sources.setdefault(source, {}).setdefault(base, {})[currency] = history

    def pair_of(key: SeriesKey) -> tuple[Anchored, Anchored]:
        panels = {key.base: sources[key.source][key.base]} | sources[key.source]
        return anchored(panels, key.base), anchored(panels, key.currency)

    return {key: replace(history, currencies=pair_of(key)) for key, history in series.items()}
