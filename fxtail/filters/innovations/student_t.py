"""Student's t with nu degrees of freedom, scaled to unit variance (Bollerslev 1987)."""

import math

import numpy as np
from scipy import special

from fxtail.arrays import Floats
from fxtail.compiled.jit import helper
from fxtail.compiled.scalar_math import digamma, vector_log
from fxtail.filters.parts import Innovation, Parameter

# The likelihood is nearly quadratic in 1/nu, and nearly flat in a large nu.
NU = Parameter("nu", 2.05, 500.0, is_reciprocal=True)


@helper
def log_constant(nu: float) -> tuple[float, float]:
    """Return ln of the density at zero, and its derivative by nu."""
    value = math.lgamma(0.5 * (nu + 1)) - math.lgamma(0.5 * nu) - 0.5 * math.log(math.pi * (nu - 2))
    return value, 0.5 * (digamma(0.5 * (nu + 1)) - digamma(0.5 * nu) - 1 / (nu - 2))


def _log_density(params: Floats, z: Floats, out: Floats, by_z: Floats, scores: Floats) -> None:
    nu = 1.0 / params[0]
    constant, constant_by_nu = log_constant(nu)
    inverse_spread = 1.0 / (nu - 2)
    for t in range(len(z)):
        ratio = 1.0 + z[t] * z[t] * inverse_spread
        log_ratio = vector_log(ratio)
        slope = -(nu + 1) * inverse_spread * z[t] / ratio
        by_z[t] = slope
        scores[0, t] = (
            -nu * nu * (constant_by_nu - 0.5 * (log_ratio + slope * z[t] * inverse_spread))
        )
        out[t] = constant - 0.5 * (nu + 1) * log_ratio


def density_at_zero(nu: Floats) -> Floats:
    ratio: Floats = np.exp(special.gammaln((nu + 1) / 2) - special.gammaln(nu / 2))
    return np.asarray(ratio / np.sqrt(np.pi * (nu - 2)))


def cdf(x: Floats, shape: Floats) -> Floats:
    nu: Floats = shape[0]
    return special.stdtr(nu, x * np.sqrt(nu / (nu - 2)))


def quantile(probability: Floats, shape: Floats) -> Floats:
    nu: Floats = shape[0]
    return np.asarray(special.stdtrit(nu, probability) * np.sqrt((nu - 2) / nu))


def partial_mean(x: Floats, shape: Floats) -> Floats:
    """Return E[Z; Z <= x]. As in `cdf` and `quantile`, shape[0] is nu."""
    nu: Floats = shape[0]
    return -density_at_zero(nu) * (nu - 2) / (nu - 1) * (1 + x * x / (nu - 2)) ** ((1 - nu) / 2)


STUDENT_T = Innovation(
    kernel=_log_density,
    parameters=(NU,),
    starts=((6.0,),),
    cdf=cdf,
    quantile=quantile,
    partial_mean=partial_mean,
)
