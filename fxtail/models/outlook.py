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
    """The next move is mean + sigma * z."""

    @property
    def mean(self) -> float: ...

    @property
    def sigma(self) -> float: ...

    @property
    def ranked(self) -> tuple[Floats, Floats]:
        """The past values of z in rising order, and their probabilities."""

    def quantile(self, probability: Floats) -> Floats:
        """Of z."""

    def paths(self, z: Floats) -> Floats:
        """Moves [day, path], with each day's shock feeding the next day's volatility."""

    def totals(self, shocks: Shocks, days: Ints) -> Floats:
        """The whole move [horizon, path] after each of so many days, in rising order."""

    def affordable_paths(self, paths: int, days: int) -> int:
        """How many of those asked for to run that far."""

    @property
    def caveat(self) -> str | None:
        """What to know of its paths."""

    def intervals(
        self, side: int, p: Floats, level: float, rng: np.random.Generator
    ) -> dict[str, Interval]:
        """By method, for one side's VaR and ES of z. Mean and sigma are taken as known."""


@dataclass
class Workings:
    """What one series' models have worked out and need not work out again. It changes no number."""

    filter_fits: dict[tuple[FilterSpec, int, int, int], WindowFits] = field(default_factory=dict)
    """By filter, first position, length and window of a block. Only the latest keep their paths."""
    garch_sigma: Floats = field(default_factory=lambda: np.empty(0))
    """The ensemble's GARCH forecasts, from the first forecast day on."""
