"""Whole numbers with uneven chances, each from one random word."""

import math

import numpy as np

from graphgen_cli.randomness import portable
from graphgen_cli.randomness.streams import Floats, Integers, Words, fractions

_FEW_OUTCOMES = 16


class Weighted:
    """0..k-1 in proportion to the weights, of which one at least is positive."""

    def __init__(self, weights: Floats) -> None:
        sums = np.cumsum(weights / weights.max())
        self._thresholds: Floats = sums[:-1] / sums[-1]

    def draw(self, words: Words) -> Integers:
        uniforms = fractions(words)
        if len(self._thresholds) > _FEW_OUTCOMES:
            return self._thresholds.searchsorted(uniforms, side="right")
        # A bisection's branches cannot be predicted.
        passed = np.zeros(len(words), np.uint8)
        for threshold in self._thresholds:
            passed += (uniforms >= threshold).view(np.uint8)
        return passed.astype(np.int64)


class Poisson:
    """By a table that leaves out less than 2⁻⁶⁰ of the chance."""

    def __init__(self, mean: float) -> None:
        mode, reach = int(mean), int(10 * math.sqrt(mean)) + 30
        self.least, self.greatest = max(0, mode - reach), mode + reach
        below = np.cumprod(np.arange(mode, self.least, -1) / mean)[::-1] if mode else np.empty(0)
        above = np.cumprod(mean / np.arange(mode + 1, self.greatest + 1))
        self._table = Weighted(np.concatenate([below, [1.0], above]))

    def draw(self, words: Words) -> Integers:
        return self._table.draw(words) + self.least


class PowerLaw:
    """The floor of a number from `least` to `greatest` + 1 whose density falls as x^(−exponent)."""

    def __init__(self, exponent: float, least: int, greatest: int) -> None:
        self._least, self._greatest = least, greatest
        # Closer to 1, the general formula would lose more than the limit differs from it.
        self._rise = 0 if abs(1 - exponent) < 1e-7 else 1 - exponent
        self._span = portable.scalar(portable.log, (greatest + 1) / least)

    def draw(self, words: Words) -> Integers:
        return np.clip(
            portable.in_chunks(self._quantiles, fractions(words)), self._least, self._greatest
        ).astype(np.int64)

    def chances(self) -> Floats:
        """Of each number from the least to the greatest, up to a factor."""
        logs = portable.log(np.arange(self._least, self._greatest + 2) / self._least)
        return np.abs(np.diff(portable.expm1(logs * self._rise) if self._rise else logs))

    def _quantiles(self, uniforms: Floats) -> Floats:
        if not self._rise:
            return self._least * portable.exp(uniforms * self._span)
        growth = portable.scalar(portable.expm1, self._span * self._rise)
        return self._least * portable.exp(portable.log(1 + uniforms * growth) / self._rise)
