"""The ensemble over a series' history."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.conventions import SIDES, SIZE_TO_SIGMA
from fxtail.filters import chain
from fxtail.filters.engines import fit_windows
from fxtail.filters.innovations.student_t import partial_mean
from fxtail.filters.spec import FilterSpec
from fxtail.filters.windows import WindowFits
from fxtail.models.calendar import Block, blocks
from fxtail.models.ensemble import distribution
from fxtail.models.ensemble.outlook import EnsembleOutlook
from fxtail.models.ensemble.volatility import SETTLING_MOVES, EnsembleVolatility, volatility
from fxtail.models.fallback import FILTER_FAULTS, NO_MOVEMENT
from fxtail.models.forecasts import Forecasts
from fxtail.models.fragility import PairFragility
from fxtail.models.long_run import LongRun
from fxtail.models.outlook import Workings
from fxtail.quotes.history import History
from fxtail.quotes.regimes import PEG_NOTE, regimes
from fxtail.tails.weighted import roll_weighted_tails

_GARCH = FilterSpec("ar", "gjr", "t")
_TAIL_PARAMS = ("threshold", "share", "shape", "scale")


def _garch_member(fits: WindowFits) -> Floats:
    """Return the filter's expected absolute move as a sigma, or NaN where the fit is not ok.

    Unlike the filter's own sigma, this stays meaningful as nu nears 2.
    """
    mean_size = -2 * partial_mean(np.zeros(len(fits.status)), fits.params["nu"][None, :])
    return np.where(fits.status == chain.OK, SIZE_TO_SIGMA * mean_size * fits.next_sigma, np.nan)


@dataclass(frozen=True)
class _State:
    """The ensemble's volatility and residuals, by move and not by quote.

    The first quote after a gap has no move of its own, and repeats the last forecast.
    """

    volatility: EnsembleVolatility
    residuals: Floats

    @staticmethod
    def rows(history: History, positions: Ints) -> Ints:
        return history.moves_seen[positions] - 1

    def tails(self, rows: Ints) -> Floats:
        first, last = int(rows[0]) - SETTLING_MOVES, int(rows[-1]) - SETTLING_MOVES
        weights, recipe = distribution.WEIGHT_BY_AGE, distribution.RECIPE
        tails = roll_weighted_tails(self.residuals[: last + 1], weights, first, recipe)
        return np.asarray(tails[rows - rows[0]])


@dataclass(frozen=True)
class Ensemble:
    """The headline Model: a blend of four volatility forecasts, times an age-weighted residual."""

    window: int = 1000
    """How many moves the GJR-t member is fitted to."""

    def definition(self) -> dict[str, Any]:
        return {"method": "ensemble", "window": self.window}

    def _fits(
        self, history: History, start: int, workings: Workings
    ) -> list[tuple[Block, WindowFits]]:
        """Return the GJR-t fits by block, and complete `workings.garch_sigma` from them.

        They run from `start`, or from the first day that the workings lack if that is earlier.
        """
        first, fitted = history.first_forecast, []
        for block in blocks(history, min(start, first + len(workings.garch_sigma)), self.window):
            key = block.key(_GARCH, self.window)
            if key not in workings.filter_fits:
                workings.filter_fits[key] = fit_windows(_GARCH, block.windows, keep_paths=False)
            fitted.append((block, workings.filter_fits[key]))
        remembered = workings.garch_sigma[: fitted[0][0].positions[0] - first]
        workings.garch_sigma = np.concatenate([remembered, *(_garch_member(f) for _, f in fitted)])
        return fitted

    @staticmethod
    def _state(history: History, workings: Workings) -> _State:
        garch = np.concatenate([np.full(history.first_forecast, np.nan), workings.garch_sigma])
        moves, has_move = history.moves[history.has_move], history.has_move
        blend = volatility(moves, history.weekdays[has_move], garch[has_move])
        return _State(blend, moves[SETTLING_MOVES:] / blend.sigma[SETTLING_MOVES - 1 : -1])

    def sigmas(self, history: History, workings: Workings) -> Floats:
        """Return the next move's sigma as of each quote, in log percent, or NaN until it has settled.

        `workings.garch_sigma` must already cover every forecast day.
        """
        rows = history.moves_seen - 1
        sigma = self._state(history, workings).volatility.sigma[rows]
        return np.where(rows >= SETTLING_MOVES - 1, sigma, np.nan)

    def forecast(
        self, history: History, start: int, confidences: Floats, workings: Workings
    ) -> Forecasts:
        days = len(history) - start
        fitted = self._fits(history, start, workings)
        fit_status = np.concatenate([fits.status for _, fits in fitted])[-days:]
        state = self._state(history, workings)
        rows = _State.rows(history, np.arange(start, len(history)))
        tails, sigma = state.tails(rows), state.volatility.sigma[rows]
        var, es = (
            risk * sigma[:, None, None] for risk in distribution.var_and_es(tails, 1 - confidences)
        )
        z = np.append(history.moves[start + 1 :], np.nan) / sigma
        pit = distribution.probability_of(z, tails, state.residuals, rows - SETTLING_MOVES)

        status, reason = np.full(days, "ok", dtype=object), np.full(days, None, dtype=object)
        reason[history.derived(regimes)[start:] == "pegged"] = PEG_NOTE
        for code, fault in FILTER_FAULTS.items():
            status[fit_status == code] = "fallback"
            reason[fit_status == code] = f"without its GJR-t member: {fault}"
        is_still = (tails[..., 1] <= 0.01).any(axis=1)
        status[is_still], reason[is_still] = "no_movement", NO_MOVEMENT
        details = {
            f"{side}_{name}": tails[:, i, j]
            for i, side in enumerate(SIDES)
            for j, name in enumerate(_TAIL_PARAMS)
        }
        details["next_mean_log_pct"], details["next_sigma_log_pct"] = 0 * sigma, sigma
        details["garch_sigma_log_pct"] = workings.garch_sigma[-days:]
        return Forecasts(
            var, es, pit, status, np.full(days, "ensemble", dtype=object), reason, details
        )

    def outlooks(
        self, history: History, positions: Ints, workings: Workings
    ) -> Iterator[EnsembleOutlook]:
        fitted = self._fits(history, int(positions[0]), workings)
        state, rows = self._state(history, workings), _State.rows(history, positions)
        long_run, fragility = history.derived(LongRun.of), history.derived(PairFragility)
        by_position = {
            p: (fits, i) for block, fits in fitted for i, p in enumerate(block.positions)
        }
        for position, row, tails in zip(positions, rows, state.tails(rows), strict=True):
            fits, at = by_position[position]
            garch = workings.garch_sigma[position - history.first_forecast]
            yield EnsembleOutlook(
                sigma=float(state.volatility.sigma[row]),
                tails=tails,
                residuals=state.residuals[: row - SETTLING_MOVES + 1][-distribution.MEMORY_MOVES :],
                members=np.array([garch, *state.volatility.members[:, row]]),
                garch_params={name: float(values[at]) for name, values in fits.params.items()},
                garch_ratio=float(garch / fits.next_sigma[at]),
                long_run=long_run[position],
                currencies=fragility.currencies_on(history.dates[position]),
            )
