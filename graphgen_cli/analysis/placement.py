"""Place a small graph's nodes so that their distances in the plane match those in the graph.

Each component gets classical scaling for its outline and then stress majorisation
(Gansner, Koren and North 2004).
"""

import numpy as np

from graphgen_cli.analysis.components import component_roots
from graphgen_cli.analysis.edges import packed
from graphgen_cli.columns import Array
from graphgen_cli.graph import Ids
from graphgen_cli.randomness.streams import Floats, Stream, fractions

_POWER_STEPS, _STRESS_STEPS = 60, 150
_GAP = 1.0


def place_nodes(sources: Ids, targets: Ids, node_count: int, stream: Stream) -> Floats:
    """A row of x and y for each node, with an edge about 1 long."""
    roots = component_roots(packed(sources, targets), node_count)
    joined = np.zeros((node_count, node_count), np.bool_)
    joined[sources, targets] = joined[targets, sources] = True
    components = sorted((np.flatnonzero(roots == root) for root in np.unique(roots)), key=len, reverse=True)
    shapes = [_component(joined[np.ix_(nodes, nodes)], stream.child(int(nodes[0]))) for nodes in components]
    points = np.empty((node_count, 2))
    for nodes, shape in zip(components, _packed_in_rows(shapes), strict=True):
        points[nodes] = shape
    return points


def _component(joined: Array, stream: Stream) -> Floats:
    size = len(joined)
    if size < 3:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[:size]
    distances = np.where(joined, 1, size).astype(np.int16)
    np.fill_diagonal(distances, 0)
    for middle in range(size):
        np.minimum(distances, distances[:, middle, None] + distances[middle], out=distances)
    noise = fractions(stream.words(2 * size)).reshape(2, size) - 0.5
    # The noise parts nodes that have the same neighbours.
    axes = (_outline(distances, noise) + 0.2 * noise).astype(np.float32)
    inverse = np.divide(1, distances, out=np.zeros((size, size), np.float32), where=distances > 0)
    weights = inverse * inverse
    totals = weights.sum(axis=1)
    for _ in range(_STRESS_STEPS):
        gaps = axes[:, :, None] - axes[:, None, :]
        pulls = inverse / np.sqrt(gaps[0] * gaps[0] + gaps[1] * gaps[1] + np.float32(1e-6)) - weights
        axes += np.float32(0.8) * (gaps * pulls).sum(axis=2) / totals
    return axes.T.astype(np.float64)


def _outline(distances: Array, start: Floats) -> Floats:
    """The two leading eigenvectors of the centred squared distances, by power iteration."""
    squares = distances.astype(np.float64) ** 2
    matrix = (squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares - squares.mean()) / 2
    axes: list[Floats] = []
    for vector in start:
        length = 0.0
        for _ in range(_POWER_STEPS):
            vector = (matrix * vector).sum(axis=1)
            for earlier in axes:
                vector -= earlier * (earlier * vector).sum() / max((earlier * earlier).sum(), 1e-30)
            length = float(np.sqrt((vector * vector).sum()))
            vector /= max(length, 1e-30)
        axes.append(vector * np.sqrt(length))
    return np.array(axes)


def _packed_in_rows(shapes: list[Floats]) -> list[Floats]:
    shapes = [shape - shape.min(axis=0) for shape in shapes]
    sizes = [shape.max(axis=0) + _GAP for shape in shapes]
    width = max([float(np.sqrt(1.3 * sum(w * h for w, h in sizes))), *(w for w, _ in sizes)])
    placed, x, y, height = [], 0.0, 0.0, 0.0
    for shape, (own_width, own_height) in zip(shapes, sizes, strict=True):
        if x + own_width > width:
            x, y, height = 0.0, y + height, 0.0
        placed.append(shape + np.array([x, y]))
        x, height = x + own_width, max(height, own_height)
    return placed
