"""Elementary functions that are the same to the last bit on every processor, which NumPy's are not.

Each is within a few units in the last place, and takes some 15 ns a value in arrays that fit the cache.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from graphgen_cli.randomness.streams import Floats

_LN_2 = 0.6931471805599453
# ln 2 in two parts, the first so short that an exponent times it is exact.
_LN_2_HIGH, _LN_2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_SQRT_HALF = 0.7071067811865476
_SQRT_HALF_BITS, _LEAST_NORMAL = 0x3FE6A09E667F3BCD, 2.0**-1022
_ATANH_SERIES = [2 / (2 * term + 1) for term in range(11)]
_EXPM1_SERIES = [1 / math.factorial(term) for term in range(1, 15)]
_SINE_SERIES = [(-1) ** term / math.factorial(2 * term + 1) for term in range(12)]
_CHUNK = 1 << 14


def log(values: Floats) -> Floats:
    """The natural logarithm of positive values."""
    if not values.min(initial=1) >= _LEAST_NORMAL:
        mantissas, exponents = np.frexp(values)
        small = mantissas < _SQRT_HALF
        exponents, mantissas = exponents - small, np.ldexp(mantissas, small)
    else:
        # The same split by the bits, which is several times faster.
        bits = values.view(np.int64)
        exponents = (bits - _SQRT_HALF_BITS) >> 52
        mantissas = (bits - (exponents << 52)).view(np.float64)
    result: Floats = exponents * _LN_2 + _log_near_one(mantissas - 1)
    return result


def log_complement(probabilities: Floats) -> Floats:
    """log(1 − p) for p below 1, which keeps its precision for a tiny p."""
    result = _log_near_one(-probabilities)
    large = probabilities >= 1 - _SQRT_HALF
    if large.any():
        result[large] = log(1 - probabilities[large])
    return result


def exp(values: Floats) -> Floats:
    """For values below 709."""
    rest, doublings = _reduce(values)
    rest += 1
    if doublings.min(initial=0) > -1022 and doublings.max(initial=0) < 1024:
        return (rest.view(np.int64) + (doublings.astype(np.int64) << 52)).view(np.float64)
    result: Floats = np.ldexp(rest, doublings)
    return result


def expm1(values: Floats) -> Floats:
    """exp(x) − 1, which keeps its precision for a tiny x."""
    rest, doublings = _reduce(values)
    result: Floats = np.ldexp(rest, doublings) + (np.ldexp(1.0, doublings) - 1)
    return result


def power(bases: Floats, exponent: float) -> Floats:
    """For positive bases. The error grows with the result's logarithm, as that is rounded first."""
    return in_chunks(lambda chunk: exp(log(chunk) * exponent), bases)


def sine_of_turns(turns: Floats) -> Floats:
    """sin(2π·turns)."""
    halves = np.rint(2 * turns)
    angles = (turns - halves / 2) * math.tau
    result: Floats = angles * _polynomial(_SINE_SERIES, angles * angles)
    result *= 1 - 2 * (halves.astype(np.int64) & 1)
    return result


def scalar(function: Callable[[Floats], Floats], value: float) -> float:
    return float(function(np.array([value], np.float64))[0])


def in_chunks(function: Callable[[Floats], Floats], values: Floats) -> Floats:
    """Apply an element-wise function to a long array, keeping its temporaries in the cache."""
    result = np.empty(len(values))
    for start in range(0, len(values), _CHUNK):
        result[start : start + _CHUNK] = function(values[start : start + _CHUNK])
    return result


def total(values: Floats) -> float:
    """A sum from first to last. NumPy's own groups the terms as the processor suits."""
    return float(np.cumsum(values)[-1]) if len(values) else 0.0


def _log_near_one(excess: Floats) -> Floats:
    """log(1 + excess) as 2·atanh(s), whose series is short while |s| is below 0.172."""
    s = excess / (2 + excess)
    return s * _polynomial(_ATANH_SERIES, s * s)


def _reduce(values: Floats) -> tuple[Floats, np.ndarray[tuple[int, ...], np.dtype[np.int32]]]:
    """r and k such that exp(value) = (1 + r)·2^k."""
    values = np.maximum(values, -800)
    doublings = np.rint(values / _LN_2)
    rest = values - doublings * _LN_2_HIGH - doublings * _LN_2_LOW
    return rest * _polynomial(_EXPM1_SERIES, rest), doublings.astype(np.int32)


def _polynomial(coefficients: Sequence[float], values: Floats) -> Floats:
    result = np.full(values.shape, coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        result *= values
        result += coefficient
    return result
