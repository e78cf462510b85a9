"""An iterable of pairs as a group of edges."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from graphgen_cli.columns import Array, Texts
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE
from graphgen_cli.interchange.ids import id_column
from graphgen_cli.readers.files import UnreadableError
from graphgen_cli.readers.groups import Contents, Group, check_memory

_FEWEST_REPEATS, _REPEATS_AN_EDGE = 1_000_000, 50
_NODE_BYTES = 16


def pair_contents(
    pairs: Iterable[Any], directed: bool, n: int | None, m: int | None, warn: Callable[[str], None]
) -> Contents:
    for name, count in (("n", n), ("m", m)):
        if count is not None and count < 0:
            raise UnreadableError(f"{name} must be a whole number from 0, got {count!r:.60}.")
    check_memory(_NODE_BYTES * (n or 0))
    ends: Array | Texts
    if m is None and isinstance(pairs, np.ndarray) and pairs.shape[1:] == (2,) and _holds_ids(pairs):
        ends = pairs.astype(np.int64).reshape(-1)
    else:
        chosen = _checked(pairs) if m is None else _distinct(_checked(pairs), directed, m, warn)
        ends = id_column([end for pair in chosen for end in pair], warn)
    sources, targets = (ends[np.arange(first, len(ends), 2)] for first in (0, 1))
    edges = [Group((DEFAULT_TYPE,), (sources, targets))]
    if n is None:
        return Contents([], edges)
    if not isinstance(ends, np.ndarray) or (len(ends) and not 0 <= ends.min() <= ends.max() < n):
        raise UnreadableError(
            f"with n={n}, every id must be an integer from 0 to {n - 1}. Fix them, or remove n."
        )
    return Contents([Group((DEFAULT_LABEL,), (np.arange(n),))], edges)


def _holds_ids(array: Array) -> bool:
    return array.dtype.kind in "iu" and np.can_cast(array.dtype, np.int64)


def _checked(pairs: Iterable[Any]) -> Iterator[tuple[Any, Any]]:
    for number, pair in enumerate(pairs, 1):
        try:
            # Text of two letters would unpack too.
            if isinstance(pair, str | bytes):
                raise TypeError
            source, target = pair
            hash((source, target))
        except (TypeError, ValueError):
            raise UnreadableError(f"item {number:,} is {pair!r:.60}, not a pair of ids.") from None
        yield source, target


def _distinct(
    pairs: Iterator[tuple[Any, Any]], directed: bool, m: int, warn: Callable[[str], None]
) -> Iterable[tuple[Any, Any]]:
    """It takes no pair after the m-th distinct one, and gives up on a stream that only repeats itself."""
    seen: dict[tuple[Any, Any], None] = {}
    repeats = 0
    while len(seen) < m:
        if (pair := next(pairs, None)) is None:
            warn(f"has only {len(seen):,} of the {m:,} distinct edges that were asked for.")
            break
        if pair in seen or (not directed and pair[::-1] in seen):
            if (repeats := repeats + 1) > max(_FEWEST_REPEATS, _REPEATS_AN_EDGE * len(seen)):
                raise UnreadableError(
                    f"after {len(seen):,} distinct edges came {repeats - 1:,} repeats in a row. Lower m."
                )
        else:
            seen[pair], repeats = None, 0
    return seen
