"""Random orders."""

import numpy as np

from graphgen_cli.graph import BATCH_ROWS
from graphgen_cli.randomness.streams import Integers, Stream, Words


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
    The size is at most 2⁶⁴, and numbers from 2⁶³ on wrap round to negative ones.
    """

    def __init__(self, stream: Stream, size: int) -> None:
        self._last, bits = np.uint64(max(size - 1, 0)), max(2, (size - 1).bit_length())
        self._high_bits, self._low_bits = bits // 2, bits - bits // 2
        # Narrow halves need more rounds before every order is about as likely as another.
        self._rounds = [stream.child(number) for number in range(4 if bits > 16 else 16)]

    def at(self, places: Integers) -> Integers:
        values = self._step(places.astype(np.uint64))
        outside = np.flatnonzero(values > self._last)
        while len(outside):
            values[outside] = moved = self._step(values[outside])
            outside = outside[moved > self._last]
        return values.view(np.int64)

    def _step(self, values: Words) -> Words:
        masks = [np.uint64((1 << bits) - 1) for bits in (self._high_bits, self._low_bits)]
        halves = [values >> np.uint64(self._low_bits), values & masks[1]]
        for number, stream in enumerate(self._rounds):
            side = number % 2
            # Adding, unlike exclusive or, gives odd permutations too.
            halves[side] += stream.words_at(halves[1 - side].view(np.int64)) >> np.uint64(32)
            halves[side] &= masks[side]
        joined: Words = halves[0] << np.uint64(self._low_bits) | halves[1]
        return joined
