"""The GEV's quantiles, and the shapes that a fit may take."""

import numpy as np
from scipy import special

from fxtail.arrays import Floats

MIN_SHAPE, MAX_SHAPE = -0.5, 2.0
Numbers = Floats | float


def gev_quantile(depth: Numbers, location: Numbers, scale: Numbers, shape: Numbers) -> Floats:
    """Return the GEV's quantile at probability exp(-depth)."""
    log_return = -np.log(depth)
    return np.asarray(location + scale * log_return * special.exprel(shape * log_return))
