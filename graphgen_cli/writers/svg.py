"""A picture of a small graph."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

import numpy as np

from graphgen_cli.analysis.blocks import node_blocks
from graphgen_cli.analysis.edges import gathered, packed, unpacked
from graphgen_cli.analysis.placement import place_nodes
from graphgen_cli.columns import Array, ColumnType, concatenate
from graphgen_cli.errors import InputError
from graphgen_cli.graph import EdgeBatch, EdgeTable, Graph
from graphgen_cli.randomness.streams import Floats, Stream
from graphgen_cli.writers.layout import Document, Format, Rows

MAX_NODES, MAX_EDGES = 1000, 10_000

_SIDE, _MARGIN, _LINE = 720, 40, 20
_MOST_CAPTIONS = 40
# Okabe and Ito's colours, which differ for most colour-blind readers too, and then some more.
_COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442"),
    *("#6a3d9a", "#8c564b", "#b2df8a", "#fb9a99", "#555555"),
)
_ARROW = (
    '<defs><marker id="arrow" viewBox="0 0 10 10" refX="10" refY="5" markerUnits="userSpaceOnUse" '
    'markerWidth="{0}" markerHeight="{0}" orient="auto">'
    '<path d="M0 1L10 5L0 9z" fill="#667"/></marker></defs>\n'
)
_NOT_IN_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


def documents(graph: Graph) -> list[Document]:
    _check_size(graph.node_count, graph.expected_edge_count)
    sources, targets = unpacked(gathered(graph.edge_tables, lambda batch: packed(*batch.keys), 1))
    _check_size(graph.node_count, len(sources))
    points = _positions(graph)
    if points is None:
        points = place_nodes(
            sources, targets, graph.node_count, Stream.from_seed(graph.seed or 0).child("drawing")
        )
    points, size = _fitted(points)
    radius = round(min(9, max(2.5, 70 / max(graph.node_count, 1) ** 0.5)), 1)
    groups, of_node = _groups(graph)
    legend = groups if 1 < len(groups) <= len(_COLOURS) else []
    width, height = round(max(size[0], 240 * bool(legend))), round(size[1] + _LINE * len(legend))
    opacity = min(0.8, max(0.15, 16 / max(len(sources), 1) ** 0.5))
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width}" height="{height}" font-family="sans-serif" font-size="12">\n'
        '<rect width="100%" height="100%" fill="white"/>\n'
        + _ARROW.format(3 + radius) * graph.directed
        + f'<g fill="none" stroke="#667" stroke-width="{radius / 5:.1f}" stroke-opacity="{opacity:.2f}"'
        + ' marker-end="url(#arrow)"' * graph.directed
        + ">\n"
    )

    def edges(table: EdgeTable) -> Rows:
        return Rows(table, lambda batch: "".join(_edges(batch, points, radius)).encode())

    closing = ["</g>\n", *_nodes(graph, points, radius, of_node), *_legend(legend, size[1]), "</svg>\n"]
    return [Document("", [opening.encode(), *map(edges, graph.edge_tables), "".join(closing).encode()])]


def _check_size(nodes: int, edges: int) -> None:
    if nodes > MAX_NODES or edges > MAX_EDGES:
        raise InputError(
            f"svg draws up to {MAX_NODES:,} nodes and {MAX_EDGES:,} edges, got {nodes:,} and {edges:,}. "
            "Draw a part with `graphgen sample --nodes 200` and the same options."
        )


def _positions(graph: Graph) -> Floats | None:
    """The nodes' own, if all have two coordinates."""
    if not graph.node_count or any(
        t.columns.get("position") is not ColumnType.FLOAT_LIST for t in graph.node_tables
    ):
        return None
    column = concatenate(
        [batch.properties["position"] for table in graph.node_tables for batch in table.batches]
    )
    rows: list[Any] = column.tolist()
    is_plane = all(
        row is not None and len(row) == 2 and all(abs(value) < 1e150 for value in row) for row in rows
    )
    return np.array(rows) * [1, -1] if is_plane else None


def _fitted(points: Floats) -> tuple[Floats, Floats]:
    """In pixels, and the picture's size."""
    if len(points):
        points = points - points.min(axis=0)
        # A graph of a few nodes does not need the whole side.
        side = min(_SIDE, 110 * len(points) ** 0.5)
        points = points / (points.max() or 1) * side
    return points + _MARGIN, points.max(axis=0, initial=0) + 2 * _MARGIN


def _groups(graph: Graph) -> tuple[list[str], Array]:
    """Label sets if there are several, else blocks."""
    names: dict[str, int] = {}
    tables = [table for table in graph.node_tables if table.count]
    of_table = [names.setdefault(":".join(table.labels) or "no label", len(names)) for table in tables]
    if len(names) < 2 and (blocks := node_blocks(graph)):
        return [f"{blocks[0]} {value}" for value in blocks[1]], blocks[2]
    return list(names), np.array(of_table, np.int64).repeat([table.count for table in tables])


def _edges(batch: EdgeBatch, points: Floats, radius: float) -> Iterator[str]:
    for start, end in zip(points[batch.sources], points[batch.targets], strict=True):
        length = float(np.sqrt(((end - start) ** 2).sum()))
        if length:
            x, y = end - (end - start) * min(1, radius / length)
            yield f'<path d="M{start[0]:.1f} {start[1]:.1f}L{x:.1f} {y:.1f}"/>\n'
        else:
            x, y = start[0], start[1] - radius
            yield f'<path d="M{x:.1f} {y:.1f}c-20 -26 20 -26 1 0"/>\n'


def _nodes(graph: Graph, points: Floats, radius: float, groups: Array) -> Iterator[str]:
    names = [_text(name) for name in _names(graph)]
    yield '<g stroke="white">\n'
    for (x, y), name, group in zip(points.tolist(), names, groups.tolist(), strict=True):
        colour = _COLOURS[group % len(_COLOURS)]
        yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{colour}">'
        yield f"<title>{name}</title></circle>\n"
    yield '</g>\n<g text-anchor="middle" fill="#222">\n'
    for (x, y), name in zip(points.tolist(), names, strict=True) if len(names) <= _MOST_CAPTIONS else ():
        yield f'<text x="{x:.1f}" y="{y + radius + 13:.1f}">{name}</text>\n'
    yield "</g>\n"


def _names(graph: Graph) -> Iterator[str]:
    """The property `name`, or else the id."""
    for table in graph.node_tables:
        for batch in table.batches:
            is_named = table.columns.get("name") is ColumnType.TEXT
            names: list[Any] = batch.properties["name"].tolist() if is_named else [None] * len(batch)
            yield from (name or str(node) for name, node in zip(names, graph.ids_of(batch.ids), strict=True))


def _legend(groups: Sequence[str], top: float) -> Iterator[str]:
    for place, name in enumerate(groups):
        y = top + _LINE * place
        yield f'<rect x="14" y="{y - 10:.1f}" width="11" height="11" fill="{_COLOURS[place]}"/>'
        yield f'<text x="32" y="{y:.1f}" fill="#222">{_text(name)}</text>\n'


def _text(name: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", name if len(name) <= 40 else f"{name[:39]}…"))


FORMAT = Format("svg", file=documents)
