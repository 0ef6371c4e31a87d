"""fit_tail and hill_index: one sample's tail, as a notebook uses it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fxtail.arrays import Floats, check_confidence
from fxtail.errors import InputError, choose, unknown_name
from fxtail.inputs.arguments import checked
from fxtail.inputs.samples import as_moves
from fxtail.tails.base import Losses, Tail, TailSpec
from fxtail.tails.intervals import Interval, bootstrap_interval, profile_interval
from fxtail.tails.registry import TAILS

_MIN_LOSSES = 20


@dataclass(frozen=True)
class TailFit:
    """A tail fitted to one sample, in the units of its losses.

    `params` holds threshold (a GEV's location), share, shape and scale, where the method has them.
    """

    spec: TailSpec
    params: dict[str, float]
    _losses: Losses = field(repr=False)
    _tail: Tail = field(repr=False)

    def var(self, confidence: float) -> float:
        """Return the loss that is exceeded with probability 1 - confidence."""
        return float(self._tail.var(_beyond(confidence))[0, 0])

    def es(self, confidence: float) -> float:
        """Return the mean loss beyond the VaR at that confidence, or NaN if the tail has no mean."""
        with np.errstate(divide="ignore", invalid="ignore"):
            es = float(self._tail.es(_beyond(confidence))[0, 0])
        return es if np.isfinite(es) else np.nan

    @checked
    def intervals(
        self, confidence: float, method: str = "profile", level: float = 0.95, seed: int = 0
    ) -> dict[str, tuple[float, float]]:
        """Return confidence intervals at `level`, as {"var": (low, high), "es": (low, high)}.

        method: "profile" likelihood, for a GPD only, or "bootstrap", which uses `seed`.
        """
        p, level = _beyond(confidence), check_confidence(level, "level")
        interval: Interval | None
        if method == "profile":
            interval = profile_interval(self._tail, self.spec, p, level, is_exact=True)
        elif method == "bootstrap":
            rng = np.random.default_rng(abs(seed))
            interval = bootstrap_interval(self._losses, self.spec, p, level, rng, draws=2000)
        else:
            raise unknown_name("method", method, ("profile", "bootstrap"))
        if interval is None:
            raise InputError("Only a GPD tail has a profile interval. Give method='bootstrap'.")
        var_low, var_high = interval.var[:, 0].tolist()
        es_low, es_high = interval.es[:, 0].tolist()
        return {"var": (var_low, var_high), "es": (es_low, es_high)}


def _beyond(confidence: float) -> Floats:
    return np.array([1 - check_confidence(confidence)])


@checked
def fit_tail(
    losses: ArrayLike,
    method: str = "gpd",
    *,
    threshold: float | Literal["auto"] = 0.1,
    above: float | None = None,
    block_days: int = 21,
    extremal_index: float | Literal["auto"] = 1.0,
) -> TailFit:
    """Fit the upper tail of `losses`: gpd, hill, gev, historical, or parametric (a normal).

    A GPD or Hill tail takes the largest share `threshold` of the losses, chooses that share itself
    with "auto", or takes all that are `above` a given loss. A GEV takes blocks of `block_days`.
    """
    sample, _ = as_moves(losses, "losses", _MIN_LOSSES, is_path=False)
    return tail_of(sample, TailSpec(method, threshold, block_days, extremal_index, above))


def tail_of(sample: Floats, spec: TailSpec) -> TailFit:
    """Fit the upper tail of an array of checked losses. Raise InputError if too few lie in it."""
    methods = {name: fit for name, fit in TAILS.items() if name != "implied"}
    rows = Losses(sample[None, :], np.array([len(sample)]))
    with np.errstate(divide="ignore", invalid="ignore"):
        tail = choose("tail", spec.method, methods)(rows, spec)
    params = {name: float(values[0]) for name, values in tail.params.items()}
    if np.isnan(list(params.values())).any():
        raise InputError("Too few distinct losses lie in the tail. Give more, or a larger share.")
    return TailFit(spec, params, rows, tail)


@checked
def hill_index(losses: ArrayLike, k: int) -> float:
    """Return Hill's (1975) tail index, from the ratios of the k largest losses to the next largest."""
    sample, _ = as_moves(losses, "losses", max(k + 1, 2), is_path=False)
    largest = -np.sort(-sample)[: k + 1]
    if k < 1 or not largest[0] > largest[-1] > 0:
        raise InputError(
            f"The {k + 1} largest losses must be positive and not all equal. Change k."
        )
    return float(1 / np.mean(np.log(largest[:-1] / largest[-1])))
