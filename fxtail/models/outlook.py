"""One day's whole forecast, for what needs more than VaR and ES: intervals, paths and plots."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.filters.spec import FilterSpec
from fxtail.filters.windows import WindowFits
from fxtail.models.shocks import Shocks
from fxtail.tails.intervals import Interval


class Outlook(Protocol):
    """One day's forecast distribution: the next move is mean + sigma * z, in log percent."""

    @property
    def mean(self) -> float: ...

    @property
    def sigma(self) -> float: ...

    @property
    def ranked(self) -> tuple[Floats, Floats]:
        """The past values of z in rising order, and their probabilities."""

    def quantile(self, probability: Floats) -> Floats:
        """Return the quantiles of z at each probability."""

    def paths(self, z: Floats) -> Floats:
        """Return moves [day, path] from shocks z [day, path], each feeding the next day's volatility."""

    def totals(self, shocks: Shocks, days: Ints) -> Floats:
        """Return the total moves [horizon, path] after each number of `days`, which must be rising."""

    def affordable_paths(self, paths: int, days: int) -> int:
        """Return how many of the `paths` asked for to simulate over a horizon of `days`."""

    @property
    def caveat(self) -> str | None:
        """A warning for users about the simulated paths, or None."""

    def intervals(
        self, side: int, p: Floats, level: float, rng: np.random.Generator
    ) -> dict[str, Interval]:
        """Return intervals for one side's VaR and ES of z, by method: "profile" or "bootstrap".

        `p` has tail probabilities, and `level` is the coverage. Mean and sigma are taken as known.
        A method that does not apply is left out.
        """


@dataclass
class Workings:
    """A cache of the fits that one series' models have made. It changes no number."""

    filter_fits: dict[tuple[FilterSpec, int, int, int], WindowFits] = field(default_factory=dict)
    """By filter, first position, length and window of a block. Only the latest keep their paths."""
    garch_sigma: Floats = field(default_factory=lambda: np.empty(0))
    """The ensemble's GARCH forecasts, from the first forecast day on."""
