"""Array types, and the check that every public function applies to its sample."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fxtail.errors import InputError, warn

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Dates = NDArray[np.datetime64]
Objects = NDArray[Any]


def as_floats(values: ArrayLike, name: str) -> Floats:
    """Return one series as a 1-D float array, with NaN for masked values. Errors call it `name`.

    It is always a writable, contiguous copy: any other kind of array would compile kernels anew.
    """
    if (shape := getattr(values, "shape", ()))[1:] not in ((), (1,)):
        raise InputError(f"{name} must be one series, not of shape {shape}. Give one column.")
    if (kind := getattr(getattr(values, "dtype", None), "kind", "f")) in "mMc":
        raise InputError(f"{name} must be real numbers, not dates or the like. Give the values.")
    if kind == "b":
        warn(f"{name} is true or false. Give the amounts themselves.")
    try:
        sample = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be numbers: {error}.") from None
    if isinstance(values, np.ma.MaskedArray):
        sample[np.ma.getmaskarray(values)] = np.nan
    if sample.ndim == 2 and sample.shape[1] == 1:
        sample = sample.ravel()
    if sample.ndim != 1:
        raise InputError(f"{name} must be one series, not of shape {sample.shape}.")
    return sample


def check_count(count: int, name: str, minimum: int) -> None:
    """Raise InputError if `count`, the number of values in `name`, is below `minimum`."""
    if count < minimum:
        raise InputError(f"{name} has {count} values; give at least {minimum}.")


def as_sample(values: ArrayLike, name: str, minimum: int) -> Floats:
    """Return a 1-D float array of at least `minimum` values, all finite, or raise InputError."""
    sample = as_floats(values, name)
    if not np.isfinite(sample).all():
        bad = np.flatnonzero(~np.isfinite(sample))
        raise InputError(
            f"{name} has {len(bad)} missing or infinite values, the first at position {bad[0]}. "
            "Drop them first."
        )
    check_count(len(sample), name, minimum)
    return sample


def check_probability(value: float, name: str) -> float:
    """Return `value` as a float, or raise InputError unless it is strictly between 0 and 1."""
    if not (isinstance(value, Real) and 0 < float(value) < 1):
        raise InputError(
            f"{name} is {value!s:.60}; give one probability between 0 and 1, such as 0.99."
        )
    return float(value)


def check_confidence(value: float, name: str = "confidence") -> float:
    """Return `value` as `check_probability` does, and warn if it is below 0.5.

    Such a level is a valid quantile, but more often the tail's probability given by mistake.
    """
    if (value := check_probability(value, name)) < 0.5:
        warn(f"{name} is {value:g}. If that is the share beyond it, give {1 - value:g}.")
    return value
