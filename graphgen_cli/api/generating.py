"""From a model and its options, or a schema, to a graph."""

from __future__ import annotations

import operator
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from graphgen_cli.errors import InputError
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE, Graph
from graphgen_cli.models.declaration import Model
from graphgen_cli.models.registry import find_model
from graphgen_cli.transforms import as_dag, renamed

if TYPE_CHECKING:
    from graphgen_cli.properties.options import Given

_SEEDS = range(-(1 << 63), 1 << 63)


def generate(
    model: str,
    *,
    seed: int | None = None,
    labels: Sequence[str] = (DEFAULT_LABEL,),
    type: str = DEFAULT_TYPE,
    dag: bool = False,
    node_properties: Given = (),
    edge_properties: Given = (),
    **options: Any,
) -> Graph:
    """A lazy graph from a model and its options. Without a seed, one is drawn."""
    graph = find_model(model).generate(options, chosen_seed(seed))
    graph = decorated(graph, labels, type, dag, node_properties, edge_properties)
    return replace(graph, seed_was_drawn=seed is None)


def from_schema(
    schema: str | os.PathLike[str], *, scale_factor: float | str = 1, seed: int | None = None
) -> Graph:
    """A lazy graph from a schema file, or from a bundled schema's name. Without a seed, one is drawn."""
    from graphgen_cli.schema.sources import graph_of_schema

    graph = graph_of_schema(os.fspath(schema), scale_factor, chosen_seed(seed))
    return replace(graph, seed_was_drawn=seed is None)


def chosen_seed(seed: int | None) -> int:
    if seed is None:
        return int.from_bytes(os.urandom(4)) >> 1
    if not _SEEDS.start <= (seed := operator.index(seed)) < _SEEDS.stop:
        raise InputError(f"--seed must fit a signed 64-bit integer, got {seed}.")
    return seed


def growing_model(name: str) -> Model:
    if (model := find_model(name)).grow is None:
        raise InputError(
            f"{model.name} cannot start from a graph. Use --model ba with --from, or remove one."
        )
    return model


def grown(graph: Graph, model: str, *, seed: int | None = None, **options: Any) -> Graph:
    """The graph with more nodes, which the model attaches."""
    result = growing_model(model).generate(options, chosen_seed(seed), start=graph)
    return replace(result, recipe={**graph.recipe, **result.recipe}, seed_was_drawn=seed is None)


def decorated(
    graph: Graph,
    labels: Sequence[str] = (DEFAULT_LABEL,),
    type: str = DEFAULT_TYPE,
    dag: bool = False,
    node_properties: Given = (),
    edge_properties: Given = (),
    seed: int | None = None,
) -> Graph:
    """A graph that has no seed takes this one, or draws one if it needs it."""
    if graph.seed is None and (seed is not None or dag or node_properties or edge_properties):
        graph = replace(graph, seed=chosen_seed(seed), seed_was_drawn=seed is None)
    if dag:
        graph = as_dag(graph, graph.seed or 0)
    graph = renamed(graph, [labels] if isinstance(labels, str) else labels, type)
    if not (node_properties or edge_properties):
        return graph
    from graphgen_cli.properties.options import with_properties

    return with_properties(graph, graph.seed or 0, node_properties, edge_properties)
