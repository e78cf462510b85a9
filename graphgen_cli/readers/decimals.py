"""A column of short decimals, the commonest long file. NumPy reads integers far faster than floats."""

import numpy as np

from graphgen_cli.columns import Array

# Up to here the digits and the power of ten are exact floats, so their quotient is rounded as `float` rounds.
_MAX_DIGITS = 15


def short_decimals(text: str) -> Array | None:
    """None unless every line is up to 15 digits with at most one point."""
    data = text.strip("\n").encode() + b"\n"
    if data.translate(None, b"0123456789.\n"):
        return None
    characters = np.frombuffer(data, np.uint8)
    ends, points = np.flatnonzero(characters == ord("\n")), np.flatnonzero(characters == ord("."))
    lines = ends.searchsorted(points)
    digits, places = np.diff(ends, prepend=-1) - 1, np.zeros_like(ends)
    digits[lines] -= 1
    if digits.min() < 1 or digits.max() > _MAX_DIGITS or (lines[1:] == lines[:-1]).any():
        return None
    places[lines] = ends[lines] - points - 1
    powers = (10 ** np.arange(_MAX_DIGITS + 1, dtype=np.int64)).astype(np.float64)
    values: Array = np.fromstring(data.replace(b".", b""), np.int64, sep="\n") / powers[places]
    return values
