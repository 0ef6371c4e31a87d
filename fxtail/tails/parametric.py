"""The quantiles of the filter's own innovation; without a filter, those of a fitted normal."""

from dataclasses import dataclass

import numpy as np

from fxtail.arrays import Floats
from fxtail.filters.innovations.normal import NORMAL
from fxtail.filters.parts import Innovation
from fxtail.tails.base import Losses, TailSpec


@dataclass(frozen=True)
class ParametricTail:
    """A Tail in which a loss is location + scale * sign * z, with z drawn from `innovation`.

    `shape` is [parameter, window, 1], and `location` and `scale` are [window, 1].
    """

    innovation: Innovation
    shape: Floats
    sign: float
    location: Floats
    scale: Floats

    @property
    def params(self) -> dict[str, Floats]:
        return {}

    def _cut(self, p: Floats) -> Floats:
        return self.innovation.quantile(1 - p if self.sign > 0 else p, self.shape)

    def var(self, p: Floats) -> Floats:
        return self.location + self.scale * self.sign * self._cut(p)

    def es(self, p: Floats) -> Floats:
        # The mean is zero, so what lies above the cut is minus what lies below it.
        beyond = -self.innovation.partial_mean(self._cut(p), self.shape)
        return self.location + self.scale * beyond / p

    def survival(self, loss: Floats) -> Floats:
        below = self.innovation.cdf(self.sign * (loss - self.location) / self.scale, self.shape)
        return 1 - below if self.sign > 0 else below


def fit_tail(losses: Losses, _spec: TailSpec) -> ParametricTail:
    """Return the filter's fitted innovation as a tail or, with no filter, a normal for each window."""
    rows = len(losses.sizes)
    if losses.fits is None:
        samples = [row[:size] for row, size in zip(losses.values, losses.sizes, strict=True)]
        moments = [(sample.mean(), sample.std(ddof=1)) for sample in samples]
        mean, spread = np.array(moments).T[..., None]
        return ParametricTail(NORMAL, np.empty((0, rows, 1)), losses.sign, mean, spread)
    innovation = losses.fits.spec.innovation
    shape = np.reshape(
        [losses.fits.params[parameter.name] for parameter in innovation.parameters], (-1, rows, 1)
    )
    return ParametricTail(innovation, shape, losses.sign, np.zeros((rows, 1)), np.ones((rows, 1)))
