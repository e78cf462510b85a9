import math
from collections.abc import Callable

import numpy as np

from graphgen_cli.columns import ColumnType
from graphgen_cli.graph import (
    BATCH_ROWS,
    Batches,
    EdgeTable,
    Graph,
    Ids,
    NodeBatch,
    NodeTable,
    batch_bounds,
    batch_count,
)
from graphgen_cli.models.declaration import ImpossibleError, model
from graphgen_cli.models.methods.box_points import BoxPoints
from graphgen_cli.models.methods.close_pairs import COLUMNS, Slabs, edges_among, index_bytes
from graphgen_cli.models.methods.metric import Metric
from graphgen_cli.models.parameters import MAX_NUMBER, Count, Matrix, Number, Switch
from graphgen_cli.randomness.streams import Floats, Stream


@model(
    "euclidean",
    "geometric",
    parameters=[
        Count("n", "the number of points to draw; give this or --points", required=False),
        Count(
            "dimensions",
            "coordinates a drawn point; 2 if not given",
            minimum=1,
            maximum=1 << 16,
            required=False,
        ),
        Matrix(
            "points", "one row of coordinates a node; give this or -n", minimum=-MAX_NUMBER, required=False
        ),
        Number("cutoff", "the distance below which points are joined", maximum=math.inf, required=False),
        Number("box", "the side of the box", minimum=1 / MAX_NUMBER, default=1),
        Number("norm", "p of the p-norm; inf takes the largest gap", minimum=1, maximum=math.inf, default=2),
        Switch("periodic", "join the opposite faces of the box"),
    ],
    example="-n 1000 --cutoff 0.05",
    picture="-n 100 --cutoff 0.14",
    cost="Time is near N + M at a fixed dimension d, with a factor that grows as 3^d until every pair is "
    "compared. Points take up to 112 + 48d bytes each while they are held. Given points are all held. Drawn "
    "ones stream, a slab of the box at a time: about 65,536 points or six cutoffs wide, whichever is more.",
    source="Gilbert 1961; Penrose 2003.",
)
def euclidean(
    stream: Stream,
    n: int | None,
    dimensions: int | None,
    points: Floats | None,
    cutoff: float | None,
    box: float,
    norm: float,
    periodic: bool,
) -> Graph:
    """Points in space, joined when they are close.

    Two nodes are joined if the p-norm distance between their points is below --cutoff. With no cutoff, the
    graph is complete. Nodes have the property `position`, and edges `distance`.

    With -n, the points are uniform in a box from 0 to --box on each axis. They are numbered in strips of
    4,096 along the first axis, and a seed gives the same points for any cutoff, norm and periodicity. With
    --points, row i is node i; those may lie anywhere, unless the box is periodic.
    """
    metric = Metric(norm, box if periodic else None)
    cutoff = math.inf if cutoff is None else cutoff
    edges, state_bytes = EdgeTable(0, Batches.none(), columns=COLUMNS), 0
    if points is not None:
        _check_points(points, n, dimensions, box, periodic)
        n, dimensions = points.shape
        nodes = _nodes(n, dimensions, points.__getitem__)
        if cutoff:
            edges, state_bytes = edges_among(points, metric, cutoff), index_bytes(n, dimensions)
    elif n is not None:
        drawn = BoxPoints(stream, n, dimensions or 2, box)
        nodes, state_bytes = _nodes(n, drawn.dimensions, drawn.at), drawn.state_bytes
        if cutoff and n > 1:
            slabs = Slabs(drawn, metric, cutoff)
            edges, state_bytes = slabs.edges(), slabs.state_bytes
    else:
        raise ImpossibleError("needs either -n, the number of points to draw, or --points. Give one.")
    complete = n != 1 and edges.exact and edges.count == n * (n - 1) // 2
    return Graph((nodes,), (edges,), False, may_have_isolated_nodes=not complete, state_bytes=state_bytes)


def _check_points(points: Floats, n: int | None, dimensions: int | None, box: float, periodic: bool) -> None:
    for option, given, actual in zip(("-n", "--dimensions"), (n, dimensions), points.shape, strict=True):
        if given not in (None, actual):
            raise ImpossibleError(
                f"takes {option} from --points, where it is {actual}, got {option} {given}. Remove {option}."
            )
    if not periodic and box != 1:
        raise ImpossibleError(
            f"uses --box with --points only if periodic, got --box {box:g}. Remove it or add --periodic."
        )
    if periodic and len(outside := np.argwhere((points < 0) | (points > box))):
        node, axis = outside[0]
        raise ImpossibleError(
            f"needs --points from 0 to --box {box:g} with --periodic, got {float(points[node, axis])} for "
            f"node {node}. Move the points or change --box."
        )


def _nodes(count: int, dimensions: int, positions: Callable[[Ids], Floats]) -> NodeTable:
    rows = batch_count(BATCH_ROWS, dimensions)

    def batch(index: int) -> NodeBatch:
        ids = np.arange(*batch_bounds(index, count, rows), dtype=np.int64)
        return NodeBatch(ids, {"position": positions(ids)})

    batches = Batches.independent(batch_count(count, rows), batch)
    return NodeTable(range(count), batches, columns={"position": ColumnType.FLOAT_LIST})
