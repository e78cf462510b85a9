"""Tell graphs apart that were built by hand, and so have no recipe."""

from collections.abc import Mapping
from dataclasses import replace
from hashlib import sha256
from typing import Any

from graphgen_cli.columns import Array
from graphgen_cli.graph import Graph
from graphgen_cli.recipes import describe_recipe

DIGEST = "digest"


def identified(graph: Graph) -> Graph:
    """The graph, with a digest of its batches in place of a missing recipe."""
    if graph.recipe:
        return graph
    digest = sha256(repr(graph.directed).encode())

    def add(columns: Mapping[str, Array], *ends: Array) -> None:
        for name, column in [*enumerate(ends), *columns.items()]:
            digest.update(repr((name, column.dtype.str, column.shape)).encode() + column.tobytes())

    for nodes in graph.node_tables:
        digest.update(repr(sorted(nodes.labels)).encode())
        for node_batch in nodes.batches:
            add(node_batch.properties, node_batch.ids)
    for edges in graph.edge_tables:
        digest.update(repr(edges.type).encode())
        for edge_batch in edges.batches:
            add(edge_batch.properties, edge_batch.sources, edge_batch.targets)
    return replace(graph, recipe={DIGEST: digest.hexdigest()}, seed_was_drawn=False)


def describe(recipe: Mapping[str, Any] | None) -> str:
    if recipe is not None and DIGEST in recipe:
        return f"built in Python ({recipe[DIGEST]:.12})"
    return describe_recipe(recipe)
