"""Elementary functions for kernels.

A loop that calls the C library's log or exp runs one element at a time. These are plain
arithmetic, so the compiler runs four or eight elements at once. They are good to about 1e-14.
"""

import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import intrinsic

from fxtail.arrays import Floats
from fxtail.compiled.jit import helper, inlined

_LN2 = math.log(2.0)
SMALL = _LN2 / 2
_MANTISSA_BITS = 52
_EXPONENT_BIAS = 1023
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS  # adding it leaves a whole number in the lowest bits
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD


def _reinterpret(source: Any, target: Any) -> Any:
    def declare(_typing_context: Any, _value: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), generate

    return intrinsic(declare)


_to_bits = cast(Callable[[float], int], _reinterpret(types.float64, types.int64))
_from_bits = cast(Callable[[Any], float], _reinterpret(types.int64, types.float64))


@helper
def largest_size(values: Floats) -> float:
    """Return the largest absolute value.

    Positive floats are in the same order as their bits, which can be compared several at a time.
    """
    largest = 0
    for i in range(len(values)):
        largest = max(largest, _to_bits(abs(values[i])))
    return _from_bits(largest)


@helper
def least_above(values: Floats, floor: float, sign: float) -> float:
    """Return the least positive value of sign * value - floor, or infinity if there is none.

    It compares bits, as `largest_size` does.
    """
    least = none = _to_bits(math.inf)
    for i in range(len(values)):
        gap = sign * values[i] - floor
        least = min(least, _to_bits(gap) if gap > 0.0 else none)
    return _from_bits(least)


@inlined
def vector_log(x: float) -> float:
    """Return ln(x) for a positive, finite x. Anything else gives a finite, meaningless number."""
    bits = _to_bits(x)
    exponent = (bits - _SQRT_HALF_BITS) >> _MANTISSA_BITS
    mantissa = _from_bits(bits - (exponent << _MANTISSA_BITS))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    q = s * s
    series = 1 / 11 + q * (1 / 13 + q * (1 / 15 + q * (1 / 17 + q * (1 / 19))))
    series = 1.0 + q * (1 / 3 + q * (1 / 5 + q * (1 / 7 + q * (1 / 9 + q * series))))
    return float(np.int32(exponent)) * _LN2 + 2.0 * s * series


@inlined
def times_exp(factor: float, r: float) -> float:
    """Return factor * exp(r), for r within SMALL of zero.

    The series is summed in pairs of terms, which the processor can work out at the same time.
    """
    r2 = r * r
    r4 = r2 * r2
    low = (factor + factor * r) + (factor * r2) * (1 / 2 + r * (1 / 6))
    middle = (1 / 24 + r * (1 / 120)) + r2 * (1 / 720 + r * (1 / 5040))
    high = (1 / 40320 + r * (1 / 362880)) + r2 * (1 / 3628800 + r * (1 / 39916800))
    return (low + (factor * r4) * middle) + (factor * r4) * r4 * high


@inlined
def exp_in_range(x: float) -> float:
    """Return exp(x), for x within 700 of zero."""
    rounded = x * (1.0 / _LN2) + _ROUNDER
    power_of_two = _from_bits((_to_bits(rounded) + _EXPONENT_BIAS) << _MANTISSA_BITS)
    return times_exp(1.0, x - (rounded - _ROUNDER) * _LN2) * power_of_two


@inlined
def vector_exp(x: float) -> float:
    """Return exp(x), with x clipped to within 700 of zero."""
    return exp_in_range(min(max(x, -700.0), 700.0))


@helper
def digamma(x: float) -> float:
    """Return the derivative of ln Gamma at x > 0 (Abramowitz and Stegun 6.3.5 and 6.3.18)."""
    shift = 0.0
    while x < 12.0:
        shift -= 1.0 / x
        x += 1.0
    q = 1.0 / (x * x)
    series = q * (1 / 12 - q * (1 / 120 - q * (1 / 252 - q * (1 / 240 - q / 132))))
    return shift + math.log(x) - 0.5 / x - series
