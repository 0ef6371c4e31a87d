"""What a mean, a volatility recursion and an innovation must each provide.

Every part works on a window scaled to unit variance, so its bounds and starts hold in any unit.
Arrays handed to a kernel may be longer than the window, whose length is that of the first series.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Protocol

from fxtail.arrays import Floats

MeanKernel = Callable[[Floats, Floats, Floats, Floats], float]
VolatilityKernel = Callable[[Floats, Floats, Floats, Floats, Floats, Floats], None]
DensityKernel = Callable[[Floats, Floats, Floats, Floats, Floats], None]

_VECTOR, _MATRIX = "float64[::1]", "float64[:, ::1]"
MAX_PERSISTENCE = 1 - 1e-6


@dataclass(frozen=True)
class Parameter:
    """A parameter and its bounds, as users see it. A kernel gets 1/value if `is_reciprocal`."""

    name: str
    lower: float
    upper: float
    is_reciprocal: bool = False


@dataclass(frozen=True)
class Constraint:
    """Requires sum(weight * parameter) >= at_least, with the weights by parameter name."""

    weights: dict[str, float]
    at_least: float


def _scale_free(_values: Floats, _scale: Floats) -> None:
    pass


@dataclass(frozen=True, kw_only=True)
class Part:
    """What a mean, a volatility recursion and an innovation have in common."""

    signature: ClassVar[str]
    kernel: Callable[..., object]
    parameters: tuple[Parameter, ...]
    starts: tuple[tuple[float, ...], ...]
    """Starting values, the likeliest first. A cold fit tries each."""
    constraints: tuple[Constraint, ...] = ()
    absent: dict[str, float] = field(default_factory=dict)
    """Parameters that the kernel has and this model lacks, with the values that remove them."""
    rescale: Callable[[Floats, Floats], None] = _scale_free
    """Change values[parameter, ...] in place to suit returns multiplied by a scale."""


@dataclass(frozen=True, kw_only=True)
class Mean(Part):
    """A model of the conditional mean.

    kernel(params, returns, shocks, shock_slopes) fills the last two, and returns the next day's
    mean. shock_slopes[k, t] is the derivative of shock t by the mean's parameter k.
    """

    signature: ClassVar[str] = f"float64({_VECTOR}, {_VECTOR}, {_VECTOR}, {_MATRIX})"
    kernel: MeanKernel


@dataclass(frozen=True, kw_only=True)
class Volatility(Part):
    """A recursion for the conditional variance.

    kernel(params, shocks, shock_slopes, variance, slopes, scratch) fills the last three.
    variance runs one day past the shocks. slopes[k, t] is the derivative of the recursion's state[t]
    by parameter k, with state[t-1] fixed, and the mean's parameters first. Of scratch, row 0 is the
    kernel's own, row 1 takes d state[t+1] / d state[t], and row 2 d ln variance[t] / d state[t].
    """

    signature: ClassVar[str] = (
        f"void({_VECTOR}, {_VECTOR}, {_MATRIX}, {_VECTOR}, {_MATRIX}, {_MATRIX})"
    )
    kernel: VolatilityKernel
    step: Callable[[Mapping[str, float], Floats, Floats], Floats]
    """step(params, sigma, shock) is the next sigma, for many paths at once."""
    as_gjr: Callable[[Mapping[str, float]], tuple[float, float, float, float]] | None = None
    """The omega, alpha, gamma and beta of the GJR recursion that `step` equals, if there is one.

    Its paths are then simulated by a compiled kernel.
    """
    usual: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Ranges by parameter. If the fit from the first start ends within them, no other is tried."""
    has_kinks: bool = False
    """Whether the recursion uses a shock's absolute value, which has no derivative at zero."""
    finest_gain: float = 0.0
    """The smallest gain in log-likelihood that a fit looks for."""


class ShapedFunction(Protocol):
    def __call__(self, x: Floats, shape: Floats, /) -> Floats:
        """Evaluate at x. shape[k] is the innovation's parameter k, and broadcasts against x."""


@dataclass(frozen=True, kw_only=True)
class Innovation(Part):
    """A distribution of mean zero and variance one.

    kernel(params, z, log_density, by_z, scores) fills ln density at each z, and its derivatives:
    by_z[t] by z[t], and scores[k, t] by the innovation's parameter k.
    """

    signature: ClassVar[str] = f"void({_VECTOR}, {_VECTOR}, {_VECTOR}, {_VECTOR}, {_MATRIX})"
    kernel: DensityKernel
    cdf: ShapedFunction
    quantile: ShapedFunction
    partial_mean: ShapedFunction
    """E[Z; Z <= x], from which expected shortfall follows on both sides."""
