"""Continuous distributions. Value i of each depends only on the stream and i."""

import numpy as np

from graphgen_cli.randomness import portable
from graphgen_cli.randomness.streams import Floats, Stream, Words, fractions


def exponentials(stream: Stream, count: int, start: int = 0) -> Floats:
    return exponentials_of(stream.words(count, start))


def exponentials_of(words: Words) -> Floats:
    """With mean 1."""
    return np.abs(portable.in_chunks(portable.log, 1 - fractions(words)))


def normals(stream: Stream, count: int, start: int = 0) -> Floats:
    return normals_of(stream.child("radius").words(count, start), stream.child("angle").words(count, start))


def normals_of(radii: Words, angles: Words) -> Floats:
    """With mean 0 and deviation 1 (Box and Muller 1958)."""
    return np.sqrt(2 * exponentials_of(radii)) * portable.in_chunks(portable.sine_of_turns, fractions(angles))
