"""Methods refitted on every day's window: always the same one, or the best of a quarter's ranking."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from fxtail.arrays import Floats, Ints
from fxtail.filters.engines import fit_windows
from fxtail.filters.selection import DISTS, VOLATILITIES, ranking_of
from fxtail.filters.spec import FilterSpec
from fxtail.filters.windows import WindowFits
from fxtail.models.calendar import Block, blocks, period_starts
from fxtail.models.fallback import forecast_with_fallback, outlook_with_fallback
from fxtail.models.forecasts import Forecasts
from fxtail.models.method import Method
from fxtail.models.outlook import Outlook, Workings
from fxtail.quotes.history import History


@dataclass(frozen=True)
class RollingModel:
    """A Model that refits one method every day, on the latest `window` moves."""

    method: Method
    window: int = 1000
    needs_es: bool = False
    """Whether a tail without a mean is a failure, or gives a VaR and no ES."""
    months: ClassVar[int] = 12
    """The calendar months in a block of days that are fitted together."""

    def definition(self) -> dict[str, Any]:
        return asdict(self)

    def _method_for(self, history: History, block: Block) -> tuple[Method, pd.DataFrame | None]:
        return self.method, None

    def _fits(
        self,
        method: Method,
        history: History,
        block: Block,
        workings: Workings,
        keep_paths: bool = True,
    ) -> WindowFits | None:
        if method.filter is None:
            return None
        key = block.key(method.filter, self.window)
        is_latest = block.positions[-1] == len(history) - 1
        if key in workings.filter_fits and workings.filter_fits[key].residuals.size:
            return workings.filter_fits[key]
        fits = fit_windows(method.filter, block.windows, keep_paths=keep_paths or is_latest)
        workings.filter_fits[key] = fits if is_latest else fits.without_paths()
        return fits

    def forecast(
        self, history: History, start: int, confidences: Floats, workings: Workings
    ) -> Forecasts:
        parts, rankings = [], []
        for block in blocks(history, start, self.window, self.months):
            method, ranking = self._method_for(history, block)
            fits = self._fits(method, history, block, workings, method.tail.method != "parametric")
            due = slice(max(start - block.positions[0], 0), None)  # the rest were only replayed
            days = (fits and fits[due], block.windows[due], block.next_moves[due])
            parts.append(forecast_with_fallback(method, *days, 1 - confidences, self.needs_es))
            if ranking is not None:
                rankings.append(ranking)
        forecasts = Forecasts.concatenate(parts)
        return replace(forecasts, rankings=pd.concat(rankings) if rankings else None)

    def outlooks(self, history: History, positions: Ints, workings: Workings) -> Iterator[Outlook]:
        for block in blocks(history, int(positions[0]), self.window, self.months):
            if len(rows := np.flatnonzero(np.isin(block.positions, positions))):
                method, _ = self._method_for(history, block)
                fits = self._fits(method, history, block, workings)
                for row in rows:
                    day = slice(row, row + 1)
                    yield outlook_with_fallback(
                        method, fits and fits[day], block.windows[day], self.needs_es
                    )


@dataclass(frozen=True)
class SelectingModel(RollingModel):
    """Ranks filters on each quarter's first quote, and uses the best until the next quarter's."""

    criterion: str = "bic"
    volatilities: tuple[str, ...] = VOLATILITIES
    dists: tuple[str, ...] = DISTS
    months: ClassVar[int] = 3

    def _method_for(self, history: History, block: Block) -> tuple[Method, pd.DataFrame | None]:
        assert self.method.filter is not None
        starts = period_starts(history, self.months)
        chosen_on = starts[starts <= block.positions[0]][-1]
        seen = history.moves[: chosen_on + 1][history.has_move[: chosen_on + 1]][-self.window :]
        means = (self.method.filter.mean,)
        ranking = ranking_of(seen, self.criterion, means, self.volatilities, self.dists)
        best = FilterSpec(*ranking["filter"].iloc[0].split("-"))
        stamped = ranking.reset_index().assign(as_of=history.dates[chosen_on])
        return replace(self.method, filter=best), stamped
