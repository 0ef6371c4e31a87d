"""Compile the kernels on two cores at once, while Prefect starts. numba alone would use one."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

import fxtail
from flows.runtime.interpreter import tune_process
from fxtail.compiled.jit import awaits_caching
from fxtail.conventions import MIN_MOVES
from fxtail.filters.chain import fit_chain

_MOVES = np.sin(np.arange(2.0 * MIN_MOVES) ** 2)


def load_filters() -> None:
    """Compile the default models' filters, or load them from numba's cache."""
    fxtail.fit_filter(_MOVES)
    fxtail.fit_filter(_MOVES, "zero", "ewma", "normal")


def _load_the_rest() -> None:
    """Compile the kernels that need no filter, by calling each on made-up moves."""
    from fxtail.filters.simulation import compiled_totals
    from fxtail.filters.spec import FilterSpec
    from fxtail.models.catalogue import model_named
    from fxtail.models.ensemble import distribution, outlook, volatility
    from fxtail.models.fragility import PairFragility
    from fxtail.models.horizons import seeded, simulate_horizons
    from fxtail.models.long_run import LongRun
    from fxtail.models.outlook import Workings
    from fxtail.quotes.history import History
    from fxtail.tails.weighted import roll_weighted_tails

    p, last, limit = np.array([0.01]), np.array([len(_MOVES) - 1]), 0.9 + _MOVES[::-1] / 20
    fxtail.backtest(_MOVES, limit, 0.9, 1.1 * limit, (1 - _MOVES) / 2)
    history = History(np.arange(len(_MOVES)).astype("datetime64[D]"), np.exp(_MOVES.cumsum() / 100))
    raw = model_named("raw-gpd")
    raw.forecast(history, int(last[0]), 1 - p, Workings())
    next(raw.outlooks(history, last, Workings())).intervals(0, p, 0.95, seeded())

    volatility.volatility(_MOVES, history.weekdays, np.abs(_MOVES))
    tails = roll_weighted_tails(
        _MOVES, distribution.WEIGHT_BY_AGE, last.item(), distribution.RECIPE
    )
    distribution.probability_of(_MOVES[:1], tails, _MOVES, last)
    garch = dict.fromkeys(("omega", "alpha", "gamma", "beta"), 0.1)
    currencies = PairFragility(history).currencies_on(history.dates[-1])
    ahead = outlook.EnsembleOutlook(
        1.0, tails[0], _MOVES, np.ones(4), garch, 1.0, LongRun.of(history)[-1], currencies
    )
    ahead.intervals(0, p, 0.95, seeded())
    simulate_horizons(ahead, [2], p, 1000)
    draws, params = (_MOVES, np.zeros(2, np.int64), len(_MOVES)), {"decay": 0.9}
    compiled_totals(FilterSpec("zero", "ewma"), params, (0.0, 1.0), 1.0, draws, np.array([2]))


@contextmanager
def compiling() -> Iterator[None]:
    """If the filters are not yet in the cache, another process puts them there meanwhile.

    Should it fail, they are compiled here on first use, as they would be without it.
    """
    if not awaits_caching(fit_chain):
        yield
        return
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-P", "-m", __name__]
    with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet) as helper:
        try:
            yield
            _load_the_rest()
        except BaseException:
            helper.kill()
            raise


if __name__ == "__main__":
    tune_process()
    load_filters()
