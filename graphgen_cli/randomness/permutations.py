"""Random orders."""

import numpy as np

from graphgen_cli.graph import BATCH_ROWS
from graphgen_cli.randomness.streams import Integers, Stream


def shuffled(stream: Stream, size: int) -> Integers:
    """0..size-1 in a uniform order, in 8 bytes each.

    Each number is sorted by the random bits above it in one word. Two tie, and then keep their order, with
    a chance of about size/2⁶⁴.
    """
    bits = np.uint64(max(size - 1, 0).bit_length())
    keys = np.empty(size, np.uint64)
    for start in range(0, size, BATCH_ROWS):
        stop = min(size, start + BATCH_ROWS)
        random_bits = stream.words(stop - start, start) << bits
        keys[start:stop] = random_bits | np.arange(start, stop, dtype=np.uint64)
    keys.sort()
    keys &= (np.uint64(1) << bits) - np.uint64(1)
    return keys.view(np.int64)


def scrambled(stream: Stream, values: Integers, bits: int) -> Integers:
    """A keyed one-to-one map of the numbers below 2^bits onto themselves, which needs no table."""
    mask = np.uint64((1 << bits) - 1)
    result = values.astype(np.uint64)
    for multiplier, addend in stream.words(6).reshape(3, 2):
        result *= multiplier | np.uint64(1)
        result += addend
        result &= mask
        result ^= result >> np.uint64(bits // 2 + 1)
    return result.view(np.int64)


class Permutation:
    """A keyed random order of 0..size-1, in which any place can be looked up alone.

    It is a Feistel network on the next power of two, applied again to what falls past the size.
    """

    def __init__(self, stream: Stream, size: int) -> None:
        self._size, bits = size, max(2, (size - 1).bit_length())
        self._high_bits, self._low_bits = bits // 2, bits - bits // 2
        # Narrow halves need more rounds before every order is about as likely as another.
        self._rounds = [stream.child(number) for number in range(4 if bits > 16 else 16)]

    def at(self, places: Integers) -> Integers:
        values = self._step(places)
        outside = np.flatnonzero(values >= self._size)
        while len(outside):
            values[outside] = moved = self._step(values[outside])
            outside = outside[moved >= self._size]
        return values

    def _step(self, values: Integers) -> Integers:
        widths = self._high_bits, self._low_bits
        halves = [values >> self._low_bits, values & ((1 << self._low_bits) - 1)]
        for number, stream in enumerate(self._rounds):
            side = number % 2
            # Adding, unlike exclusive or, gives odd permutations too.
            halves[side] += (stream.words_at(halves[1 - side]) >> np.uint64(32)).view(np.int64)
            halves[side] &= (1 << widths[side]) - 1
        return halves[0] << self._low_bits | halves[1]
