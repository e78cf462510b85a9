"""Tell graphs apart that were built by hand, and so have no recipe."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from hashlib import sha256
from typing import Any

import numpy as np

from graphgen_cli.columns import Column
from graphgen_cli.graph import Batch, Graph, NodeTable
from graphgen_cli.recipes import describe_recipe

DIGEST = "digest"


def identified(graph: Graph) -> Graph:
    """The graph, with a digest of its batches in place of a missing recipe."""
    if graph.recipe:
        return graph
    digest = sha256(repr(graph.directed).encode())

    def add(*columns: Column) -> None:
        for column in columns:
            if isinstance(column, np.ndarray):
                digest.update(repr((column.dtype.str, column.shape)).encode() + column.tobytes())
            else:
                digest.update(ascii(column.tolist()).encode())

    if graph.given_ids is not None:
        add(graph.given_ids)
    for table in graph.tables:
        names = (sorted(table.labels), sorted(table.unique)) if isinstance(table, NodeTable) else table.type
        digest.update(ascii((names, [(name, kind.value) for name, kind in table.columns.items()])).encode())
        batches: Iterable[Batch] = table.batches
        for batch in batches:
            add(*batch.keys, *(batch.properties[name] for name in table.columns))
    return replace(graph, recipe={DIGEST: digest.hexdigest()}, seed_was_drawn=False)


def describe(recipe: Mapping[str, Any] | None) -> str:
    if recipe is not None and DIGEST in recipe:
        return f"built in Python ({recipe[DIGEST]:.12})"
    return describe_recipe(recipe)
