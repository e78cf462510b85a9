"""A graph's edges in memory, each as one number with its source in the high half."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from graphgen_cli.columns import Array, Positions
from graphgen_cli.errors import InputError
from graphgen_cli.execution.threads import in_order
from graphgen_cli.graph import EdgeBatch, EdgeTable, Graph, Ids
from graphgen_cli.machine import require_memory

MAX_NODES = (1 << 31) - 1
STEP = 1 << 18
_LOW_HALF = (1 << 32) - 1
_BYTES_PER_EDGE, _BYTES_PER_NODE = 32, 64


def require_room(graph: Graph, work: str) -> None:
    if graph.node_count > MAX_NODES:
        raise InputError(
            f"{work} takes up to {MAX_NODES:,} nodes, got {graph.node_count:,}. Make the graph smaller."
        )
    held = _BYTES_PER_EDGE * graph.expected_edge_count + _BYTES_PER_NODE * graph.node_count
    require_memory(graph.state_bytes + held)


def packed(sources: Ids, targets: Ids) -> Ids:
    return sources << 32 | targets


def unordered(first: Ids, second: Ids) -> Ids:
    return packed(np.minimum(first, second), np.maximum(first, second))


def unpacked(keys: Ids) -> tuple[Ids, Ids]:
    return keys >> 32, keys & _LOW_HALF


def pieces(values: Array) -> Iterator[Array]:
    """Views, so that what is computed from each takes little memory."""
    return (values[start : start + STEP] for start in range(0, len(values), STEP))


def gathered(
    tables: Sequence[EdgeTable], of_batch: Callable[[EdgeBatch], Array], workers: int, dtype: type = np.int64
) -> Array:
    """What `of_batch` gives for every batch, in one array that is never held twice."""
    result: Array = np.empty(sum(table.count for table in tables) + 1, dtype)
    size = 0
    for table in tables:
        for values in in_order(table.batches.map(of_batch).tasks_from(0), workers):
            if size + len(values) > len(result):
                result.resize(max(size + len(values), len(result) * 3 // 2), refcheck=False)
            result[size : size + len(values)] = values
            size += len(values)
    result.resize(size, refcheck=False)
    return result


def row_starts(keys: Ids, node_count: int) -> Positions:
    """Where each source's edges start among sorted keys, and where the last one's end."""
    return keys.searchsorted(np.arange(node_count + 1) << 32)


def without_repeats(keys: Ids) -> Ids:
    """Sorts the keys and packs the distinct ones at their start."""
    keys.sort()
    size, last = 0, -1
    for piece in pieces(keys):
        fresh, last = piece[np.diff(piece, prepend=last) != 0], int(piece[-1])
        keys[size : size + len(fresh)] = fresh
        size += len(fresh)
    return keys[:size]


def contains(keys: Ids, wanted: Ids) -> Array:
    """For sorted keys, of which there is at least one."""
    found: Array = keys.take(keys.searchsorted(wanted), mode="clip") == wanted
    return found
