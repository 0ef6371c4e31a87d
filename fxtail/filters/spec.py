"""The description of a filter, as users and settings give it."""

import functools
from dataclasses import dataclass, replace
from typing import Literal

from fxtail.errors import InputError, unknown_name
from fxtail.filters.composition import Composition
from fxtail.filters.innovations import INNOVATIONS
from fxtail.filters.parts import Innovation
from fxtail.filters.volatility.ewma import MAX_DECAY, MIN_DECAY, RISKMETRICS_DECAY

Decay = float | Literal["likelihood", "squared-error"]


@dataclass(frozen=True)
class FilterSpec:
    """A filter's three parts by name, and its options. An invalid choice raises InputError."""

    mean: str = "ar"
    volatility: str = "gjr"
    dist: str = "t"
    decay: Decay | None = None
    """An EWMA's decay, or how to estimate it. None is RiskMetrics' 0.94."""
    tolerance: float | None = None
    """Truncates an EWMA to ln(tolerance) / ln(decay) days."""
    engine: str = "fxtail"
    orders: tuple[int, int, int] | None = None
    """With the arch engine: p lags of shocks, o of their signs, and q of the variance."""
    lags: int = 1
    """With the arch engine: the order of an AR mean."""

    def _check_engine(self) -> None:
        if self.engine not in ("fxtail", "arch"):
            raise unknown_name("engine", self.engine, ("fxtail", "arch"))
        if self.engine == "fxtail":
            if (
                self.volatility == "figarch"
                or self.orders not in (None, (1, 1, 1))
                or self.lags != 1
            ):
                raise InputError(
                    "Other orders and figarch need the second engine. Give engine='arch'."
                )
        elif self.mean == "arma" or self.tolerance or self.decay == "squared-error":
            raise InputError(
                "arch has no arma mean, tolerance or squared-error decay. Leave out engine."
            )
        else:
            p, o, q = self.orders or (1, 1, 1)
            is_too_long = (
                max(p, q) > 1
                if self.volatility == "figarch"
                else self.volatility == "aparch" and o > p
            )
            if min(p, self.lags) < 1 or min(o, q) < 0 or is_too_long:
                raise InputError(
                    f"{self.volatility} cannot have orders {p}, {o}, {q}. Try 1, 1, 1."
                )

    def __post_init__(self) -> None:
        if self.orders is not None:
            if len(self.orders) != 3:
                raise InputError(f"orders is {self.orders}; give three numbers: p, o and q.")
            object.__setattr__(self, "orders", tuple(self.orders))  # a list cannot be hashed
        self._check_engine()
        if self.volatility != "ewma" and (self.decay, self.tolerance) != (None, None):
            raise InputError("decay and tolerance belong to volatility='ewma'. Leave them out.")
        if isinstance(self.decay, str):
            if self.decay not in ("likelihood", "squared-error"):
                raise unknown_name("decay", self.decay, ("likelihood", "squared-error"))
        elif self.decay is not None and not MIN_DECAY <= self.decay <= MAX_DECAY:
            raise InputError(f"decay is {self.decay}; give {MIN_DECAY} to {MAX_DECAY}.")
        if self.tolerance is not None and not 0 < self.tolerance <= 0.5:
            raise InputError(f"tolerance is {self.tolerance}; give above 0 and at most 0.5.")
        _compose(replace(self, volatility="garch") if self.volatility == "figarch" else self)

    @property
    def innovation(self) -> Innovation:
        return INNOVATIONS[self.dist]

    @property
    def label(self) -> str:
        """The filter's name, such as "ar-gjr-t", or "ar2-gjr211-t" with lags and orders."""
        orders = "".join(map(str, self.orders or ()))
        return (
            f"{self.mean}{self.lags if self.lags > 1 else ''}-{self.volatility}{orders}-{self.dist}"
        )

    @property
    def composition(self) -> Composition:
        return _compose(self)


@functools.cache
def _compose(spec: FilterSpec) -> Composition:
    fixed = {} if spec.tolerance is None else {"tolerance": spec.tolerance}
    if spec.volatility == "ewma" and spec.decay != "likelihood":
        fixed["decay"] = spec.decay if isinstance(spec.decay, float) else RISKMETRICS_DECAY
    return Composition(spec.mean, spec.volatility, spec.dist, fixed)
