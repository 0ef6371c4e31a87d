"""Past starts of longer horizons, with what was known at each and what came of it."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Dates, Floats, Ints, Objects
from fxtail.conventions import SIZE_TO_SIGMA
from fxtail.fundamentals.mending import mended
from fxtail.fundamentals.terms import RATE
from fxtail.models.ensemble import forces
from fxtail.models.ensemble.forces import Constants
from fxtail.models.ensemble.model import Ensemble
from fxtail.models.fragility import Fragility, MonthlyLevels, PairFragility, fragility_of
from fxtail.models.horizons import seeded, shocks_for
from fxtail.models.long_run import YEAR_DAYS, LongRun, fading_mean
from fxtail.models.outlook import Workings
from fxtail.portfolio.panels import Panel
from fxtail.quotes.history import History

MAJOR_CROSSES = (
    *(f"EUR{code}" for code in ("GBP", "CHF", "SEK", "NOK", "AUD", "NZD", "CAD", "JPY")),
    *("GBPCHF", "SEKGBP", "NOKSEK", "AUDNZD", "CADAUD", "CADJPY"),
    *("JPYAUD", "CHFJPY", "GBPAUD", "NZDCAD", "SEKCHF", "GBPNOK"),
)
OTHER_CROSSES = (
    *(f"EUR{code}" for code in ("PLN", "CZK", "HUF", "TRY", "ZAR", "KRW", "SGD", "HKD", "DKK")),
    *("JPYKRW", "GBPZAR", "AUDSGD", "PLNHUF", "CHFPLN", "SEKNZD", "NOKCAD", "GBPJPY", "CHFAUD"),
)
_HORIZONS, _EVERY, _PATHS = np.array([10, 63, 250]), 42, 500
_UNIT_WEIGHTS = ((0, 0), (1, 0), (0, 1))
_AVERAGING = 2 / 3
"""Monthly averages of a random walk have this share of its monthly variance."""


@dataclass(frozen=True)
class Cases:
    """A row per start and horizon."""

    run: LongRun
    base: Fragility
    currency: Fragility
    days: Ints
    means: Floats
    covariances: Floats
    """With `means`: of the daily shocks' three parts, which the first two constants weigh."""
    outcome: Floats
    dates: Dates
    codes: Objects
    is_monthly: Bools
    series: Ints
    """A number for each pair and horizon."""
    weight: Floats

    def laws(self, fitted: Constants) -> Floats:
        """Return each case's distribution under those constants, as benchmarks/mixtures.py takes it."""
        weights = np.array([1, fitted.recursion_weight, fitted.level_weight])
        mean, *loadings = forces.drift(self.run, self.base, self.currency, self.days, fitted)
        variance = self.covariances @ weights @ weights + sum(x**2 for x in loadings) + 1e-6
        (falls, rises), (base_falls, base_rises) = (
            forces.break_laws(signs, fitted) for signs in (self.currency, self.base)
        )
        kinds, years = (falls, base_rises, rises, base_falls), (self.days - 1) / YEAR_DAYS
        breaks = [*(kind.rate * years for kind in kinds), *(kind.scale for kind in kinds)]
        return np.column_stack([self.means @ weights + mean, np.sqrt(variance), *breaks])


def _stacked(parts: Sequence[Any]) -> Any:
    if isinstance(parts[0], np.ndarray):
        return np.concatenate(parts)
    return type(parts[0])(
        **{k: _stacked([vars(part)[k] for part in parts]) for k in vars(parts[0])}
    )


def joined(parts: Sequence[Cases], weight: float | None = None) -> Cases:
    """Return the parts as one. With a `weight`, each horizon's cases share it equally."""
    cases: Cases = _stacked(parts)
    owner = np.repeat(np.arange(len(parts)), [len(part.days) for part in parts])
    series = np.unique(owner * (cases.series.max() + 1) + cases.series, return_inverse=True)[1]
    weights = cases.weight if weight is None else weight / np.bincount(cases.days)[cases.days]
    return replace(cases, series=series, weight=weights)


def cross_of(histories: Mapping[str, History], pair: str) -> History:
    """Return a pair such as EURGBP with its currencies, from histories against the dollar."""
    panel, base, code = Panel("", "USD", histories, np.datetime64("NaT")), pair[:3], pair[3:]
    return replace(panel.cross(base, code), currencies=(panel.anchored(base), panel.anchored(code)))


def _of_pair(history: History, pair: str) -> Cases:
    starts = np.arange(history.first_forecast, len(history) - 1, _EVERY)
    totals = []
    for start, outlook in zip(
        starts, Ensemble().outlooks(history, starts, Workings()), strict=True
    ):
        shocks = shocks_for(outlook, _PATHS, seeded(pair, start))
        fixed, near, far = (
            outlook.daily_totals(
                shocks, _HORIZONS, *forces.shock_weights(YEAR_DAYS, Constants(*unit))
            )
            for unit in _UNIT_WEIGHTS
        )
        totals.append(np.stack([fixed, near - fixed, far - fixed], axis=1))
    ends = (starts[:, None] + _HORIZONS).clip(max=len(history) - 1)
    is_known = history.moves_seen[ends] - history.moves_seen[starts, None] == _HORIZONS
    start_of, horizon_of = np.nonzero(is_known)
    at, parts = starts[start_of], np.array(totals)[is_known]
    edge = np.quantile(np.abs(parts), 0.995, axis=-1, keepdims=True)
    parts = parts.clip(-edge, edge)
    centred = parts - parts.mean(-1, keepdims=True)
    return Cases(
        LongRun.of(history)[at],
        *PairFragility(history).signs_on(history.dates[at]),
        days=_HORIZONS[horizon_of],
        means=parts.mean(-1),
        covariances=centred @ centred.swapaxes(1, 2) / _PATHS,
        outcome=100 * np.log(history.rates[ends[is_known]] / history.rates[at]),
        dates=history.dates[at],
        codes=np.full(len(at), pair, dtype=object),
        is_monthly=np.zeros(len(at), dtype=bool),
        series=horizon_of,
        weight=np.ones(len(at)),
    )


def daily_cases(panels: Mapping[str, Mapping[str, History]]) -> Iterator[Cases]:
    """Yield the cases of the dollar rates, and of crosses, from the panels "ecb" and "h10"."""
    ecb, h10 = panels["ecb"], panels["h10"]
    groups = (
        (ecb, [f"USD{code}" for code in ecb], 1.0),
        (h10, [f"USD{code}" for code in h10], 1.0),
        (ecb, MAJOR_CROSSES, 1.0),
        (ecb, OTHER_CROSSES, 0.5),
        (h10, [pair for pair in MAJOR_CROSSES if "EUR" not in pair], 0.5),
    )
    with ThreadPoolExecutor(2) as pool:
        for histories, pairs, weight in groups:
            crosses = [cross_of(histories, pair) for pair in pairs]
            yield joined(list(pool.map(_of_pair, crosses, pairs)), weight)


def monthly_levels(indicators: pd.DataFrame) -> pd.DataFrame:
    """Return 100 ln of the dollar rates as [month, currency], without errors and changes of unit."""
    rates = indicators[(indicators["indicator"] == RATE) & (indicators["value"] > 0)]
    table = rates.assign(month=pd.to_datetime(rates["month"])).pivot_table(
        "value", "month", "currency"
    )
    levels = 100 * table.drop(columns="USD", errors="ignore").asfreq("MS").map(np.log)
    return levels.apply(lambda x: [*mended(RATE, x.to_numpy()).versions.values()][-1])


def _monthly(levels: "pd.Series[float]") -> MonthlyLevels:
    known = levels.dropna()
    months = known.index.to_numpy().astype("datetime64[M]").astype(np.int64)
    return MonthlyLevels(months, np.array(known, np.float64))


def _of_months(levels: pd.DataFrame, code: str, months_ahead: int) -> Cases:
    """The daily shocks' volatilities are taken from the size of monthly moves."""
    own, days = _monthly(levels[code]), round(months_ahead * YEAR_DAYS / 12 + 0.01)
    outcome = (levels[code].shift(-months_ahead) - levels[code])[levels[code].notna()].to_numpy()
    at = np.flatnonzero(np.isfinite(outcome) & (np.arange(len(outcome)) >= 12))
    moves = np.diff(own.levels, prepend=own.levels[:1]).clip(-40, 40)
    today, level = (
        SIZE_TO_SIGMA * fading_mean(np.abs(moves), half_life)[at] / np.sqrt(21 * _AVERAGING)
        for half_life in (6, 36)
    )
    (fixed, _), (near, _), (_, far) = (
        forces.shock_weights(days, Constants(*u)) for u in _UNIT_WEIGHTS
    )
    parts, sizes = np.array([fixed, near - fixed, far]), np.column_stack([today, today, level])
    recent, trend = (fading_mean(moves, half_life)[at] / 21 for half_life in (3, 18))
    # The krone stands for the euro, which this data lacks.
    per_euro = _monthly(levels[code] - levels["DKK"])
    return Cases(
        LongRun(level, recent, trend, trend, np.zeros(len(at), dtype=bool)),
        Fragility.of_anchor("USD", len(at)),
        fragility_of(own, per_euro, own.months[at] + 1),
        days=np.full(len(at), days),
        means=np.zeros((len(at), 3)),
        covariances=(1 - 7 / days) * sizes[:, :, None] * sizes[:, None] * (parts @ parts.T),
        outcome=outcome[at],
        dates=own.months[at].astype("datetime64[M]").astype("datetime64[D]"),
        codes=np.full(len(at), code, dtype=object),
        is_monthly=np.ones(len(at), dtype=bool),
        series=np.zeros(len(at), dtype=np.int64),
        weight=np.ones(len(at)),
    )


def monthly_cases(
    indicators: pd.DataFrame,
    before: np.datetime64 | None = None,
    months_ahead: Sequence[int] = (3, 12),
) -> Cases:
    """Return the periods that start in each month of the dollar rates, and end `before` a day."""
    levels = monthly_levels(indicators)
    levels = levels if before is None else levels[levels.index < before]
    codes = [str(code) for code in levels if code != "DKK" and levels[code].count() > 24]
    return joined(
        [_of_months(levels, code, ahead) for code in codes for ahead in months_ahead], 1.0
    )
