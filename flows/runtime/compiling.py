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
    """Those of the default models, from numba's cache if it has them."""
    fxtail.fit_filter(_MOVES)
    fxtail.fit_filter(_MOVES, "zero", "ewma", "normal")


def _load_the_rest() -> None:
    from fxtail.models.ensemble import distribution, volatility
    from fxtail.tails.weighted import roll_weighted_tails

    volatility.volatility(_MOVES, np.zeros(len(_MOVES), np.int64), np.abs(_MOVES))
    roll_weighted_tails(_MOVES, distribution.WEIGHT_BY_AGE, MIN_MOVES, distribution.RECIPE)
    fxtail.fit_tail(_MOVES)
    limit = 0.9 + _MOVES[::-1] / 20
    fxtail.backtest(_MOVES, limit, 0.9, 1.1 * limit, (1 - _MOVES) / 2)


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
