"""Connected components, with directions ignored."""

import numpy as np

from graphgen_cli.analysis.edges import STEP, unpacked
from graphgen_cli.graph import Ids


def component_roots(keys: Ids, node_count: int) -> Ids:
    """For each node, the lowest one in its component."""
    roots = np.arange(node_count)
    # Each pass over the nodes is paid for by at least as many edges.
    step = max(STEP, node_count)
    for start in range(0, len(keys), step):
        first, second = unpacked(keys[start : start + step])
        while True:
            first, second = roots[first], roots[second]
            apart = np.flatnonzero(first != second)
            if not len(apart):
                break
            first, second = first[apart], second[apart]
            np.minimum.at(roots, np.maximum(first, second), np.minimum(first, second))
            while not np.array_equal(higher := roots[roots], roots):
                roots = higher
    return roots
