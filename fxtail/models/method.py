"""A filter and a tail: VaR = mean + sigma * the tail's quantile (McNeil and Frey 2000)."""

from dataclasses import dataclass

import numpy as np

from fxtail.arrays import Floats
from fxtail.conventions import SIDES, SIGNS
from fxtail.errors import InputError, choose
from fxtail.filters.engines import fit_windows
from fxtail.filters.spec import FilterSpec
from fxtail.filters.windows import WindowFits, Windows
from fxtail.tails import implied
from fxtail.tails.base import Losses, Tail, TailSpec
from fxtail.tails.registry import TAILS


@dataclass(frozen=True)
class Distributions:
    """The next move's distribution for each window, as mean + sigma * z.

    `mean` and `sigma` are [window, 1], and `tails` has the Tail of z for each side.
    """

    mean: Floats
    sigma: Floats
    tails: tuple[Tail, ...]
    fits: WindowFits | None

    def _by_side(self, standard: list[Floats]) -> Floats:
        sides = zip(SIGNS, standard, strict=True)
        return np.stack([sign * self.mean + self.sigma * z for sign, z in sides], axis=1)

    def var(self, p: Floats) -> Floats:
        """Return VaR at the tail probabilities `p`, as [window, side, confidence]."""
        return self._by_side([tail.var(p) for tail in self.tails])

    def es(self, p: Floats) -> Floats:
        """Return ES at the tail probabilities `p`, as [window, side, confidence]."""
        return self._by_side([tail.es(p) for tail in self.tails])

    def pit(self, moves: Floats) -> Floats:
        """Return each window's probability of a move no larger than moves[window]."""
        z = (moves[:, None] - self.mean) / self.sigma
        above, below = self.tails[0].survival(z), self.tails[1].survival(-z)
        return np.where(np.isnan(z), np.nan, np.where(above < below, 1 - above, below))[:, 0]

    def details(self) -> dict[str, Floats]:
        """Return the tails' and the filter's estimates per window, by column name in `fits`."""
        details = {
            f"{side}_{name}": values
            for side, tail in zip(SIDES, self.tails, strict=True)
            for name, values in tail.params.items()
        }
        if self.fits is not None:
            details |= self.fits.params
            details["loglik"] = self.fits.loglik
            details["next_mean_log_pct"] = self.fits.next_mean
            details["next_sigma_log_pct"] = self.fits.next_sigma
        return details


@dataclass(frozen=True)
class Method:
    """A volatility filter, or none, and the tail estimator for its residuals."""

    filter: FilterSpec | None
    """None applies the tail to the moves themselves."""
    tail: TailSpec

    def __post_init__(self) -> None:
        choose("tail", self.tail.method, TAILS)
        if self.tail.method == "implied" and not (self.filter and implied.has_index(self.filter)):
            raise InputError(
                "Only arch, garch and gjr imply a tail. Try zero-garch-normal-implied."
            )

    @property
    def label(self) -> str:
        """The method's name, such as "ar-gjr-t-gpd" or "raw-historical"."""
        return f"{self.filter.label if self.filter else 'raw'}-{self.tail.method}"

    def fit_filter(self, windows: Windows) -> WindowFits | None:
        return fit_windows(self.filter, windows) if self.filter else None

    def fit_tails(self, fits: WindowFits | None, windows: Windows) -> Distributions:
        """Fit both sides' tails to the filter's residuals, or to the moves if `fits` is None."""
        values = fits.residuals if fits else windows.matrix()
        fit_tail = TAILS[self.tail.method]
        tails = tuple(
            fit_tail(Losses(sign * values, windows.sizes, sign, fits), self.tail) for sign in SIGNS
        )
        if fits is None:
            column = np.ones((len(windows), 1))
            return Distributions(0 * column, column, tails, fits)
        return Distributions(fits.next_mean[:, None], fits.next_sigma[:, None], tails, fits)
