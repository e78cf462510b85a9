"""Dates and times in ISO 8601, by table look-up."""

from functools import cache

import numpy as np

from graphgen_cli.columns import Array, Texts
from graphgen_cli.text_rows import Cells, Digits, Field, Where, picked

_MICROSECONDS, _DAY_SECONDS = 10**6, 86_400


def date_fields(dates: Array) -> list[Field | bytes]:
    days = dates.view(np.int64)
    first, last = int(days.min()), int(days.max())
    # NumPy's own text takes many times as long as a look-up.
    if last - first < len(days):
        return [picked(_date_texts(np.arange(first, last + 1)), days - first)]
    return [Cells(_date_texts(days).cells)]


def datetime_fields(instants: Array) -> list[Field | bytes]:
    """In UTC, with six decimals where a second has any."""
    microseconds = instants.view(np.int64)
    seconds = microseconds // _MICROSECONDS
    fractions, days = microseconds - seconds * _MICROSECONDS, seconds // _DAY_SECONDS
    decimals = [Where(fractions > 0, [b".", Digits(fractions, 6)])] if fractions.any() else []
    return [*date_fields(days), b"T", picked(_clock(), seconds - days * _DAY_SECONDS), *decimals, b"Z"]


def _date_texts(days: Array) -> Texts:
    return Texts(days.view("datetime64[D]").astype("S10").view(np.uint8), np.arange(len(days) + 1) * 10)


@cache
def _clock() -> Texts:
    pairs = np.frombuffer("".join(f"{number:02}" for number in range(60)).encode(), np.uint8).reshape(60, 2)
    cells = np.full((24, 60, 60, 8), ord(":"), np.uint8)
    cells[..., 0:2], cells[..., 3:5], cells[..., 6:8] = pairs[:24, None, None], pairs[:, None], pairs
    return Texts(cells.reshape(-1), np.arange(_DAY_SECONDS + 1) * 8)
