"""Python values as node ids."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from graphgen_cli.columns import Array, Texts
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.numbering import are_whole, check_id_lengths


def id_column(ids: Sequence[Any], warn: Callable[[str], None]) -> Array | Texts:
    """Integers if all are whole numbers. Otherwise text, which is how any other object is written."""
    kinds = set(map(type, ids))
    if all(issubclass(kind, int | np.integer) and kind is not bool for kind in kinds):
        with suppress(OverflowError):
            return np.array([*map(int, ids)] if kinds != {int} else ids, np.int64)
    if all(issubclass(kind, int | float | np.integer | np.floating) and kind is not bool for kind in kinds):
        with suppress(OverflowError):
            if are_whole(floats := np.array(ids, np.float64)):
                return floats.astype(np.int64)
    if others := [node for node in ids if not isinstance(node, str)]:
        if any(node is None or node != node for node in others):
            raise UnreadableError("an id is None or NaN. Remove it.")
        warn(f"has ids other than 64-bit integers, so all are now text, {others[0]!r:.60} too.")
    texts = Texts.of(map(str, ids))
    check_id_lengths(texts)
    return texts
