"""From a model and its options, or a schema, to a graph, and from a graph to a richer one."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from graphgen_cli import graph as core
from graphgen_cli.api.arguments import checked
from graphgen_cli.api.graph import Graph, core_of
from graphgen_cli.errors import InputError
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE
from graphgen_cli.models.declaration import Model
from graphgen_cli.models.registry import find_model
from graphgen_cli.names import several
from graphgen_cli.recipes import FILES
from graphgen_cli.transforms import as_dag, renamed

Properties = Mapping[str, str] | Sequence[str]
"""Generators by name, or as NAME=GENERATOR."""

_OTHER_SPELLINGS = {
    "label": "labels",
    "node_property": "node_properties",
    "edge_property": "edge_properties",
    "probability": "p",
}
_SEEDS = range(-(1 << 63), 1 << 63)


@checked
def generate(
    model: str,
    *,
    seed: int | None = None,
    labels: str | Sequence[str] = DEFAULT_LABEL,
    type: str = DEFAULT_TYPE,
    dag: bool = False,
    node_properties: Properties = (),
    edge_properties: Properties = (),
    **options: Any,
) -> Graph:
    """A lazy graph from a model and its options, such as `n=1000, p_in=0.1`. Without a seed, one is drawn."""
    for name in options.keys() & _OTHER_SPELLINGS:
        raise InputError(f"generate() takes {_OTHER_SPELLINGS[name]}=, not {name}=.")
    graph = replace(find_model(model).generate(options, chosen_seed(seed)), seed_was_drawn=seed is None)
    return decorate(
        Graph(graph),
        labels=labels,
        type=type,
        dag=dag,
        node_properties=node_properties,
        edge_properties=edge_properties,
    )


@checked
def from_schema(
    schema: str | os.PathLike[str], *, scale_factor: float | str = 1, seed: int | None = None
) -> Graph:
    """A lazy graph from a schema file, or from a bundled schema's name. Without a seed, one is drawn."""
    from graphgen_cli.schema.sources import graph_of_schema

    if "\n" in os.fspath(schema):
        raise InputError("from_schema() takes a schema's file or name, not its text. Save it first.")
    graph = graph_of_schema(os.fspath(schema), scale_factor, chosen_seed(seed))
    return Graph(replace(graph, seed_was_drawn=seed is None))


@checked
def grow(graph: Graph, model: str, *, seed: int | None = None, **options: Any) -> Graph:
    """The graph with more nodes, which the model attaches. Without a seed, one is drawn."""
    start = core_of(graph)
    result = growing_model(model).generate(options, chosen_seed(seed), start=_counted(start))
    is_as_read = "from" in start.recipe and "model" not in start.recipe and _is_plain(start.recipe)
    recipe = {**start.recipe, **result.recipe} if is_as_read else {}
    return Graph(replace(result, recipe=recipe, seed_was_drawn=seed is None))


@checked
def decorate(
    graph: Graph,
    *,
    labels: str | Sequence[str] = DEFAULT_LABEL,
    type: str = DEFAULT_TYPE,
    dag: bool = False,
    node_properties: Properties = (),
    edge_properties: Properties = (),
    seed: int | None = None,
) -> Graph:
    """The graph with labels, a type, directions or properties. The seed defaults to the graph's."""
    result = core_of(graph)
    if result.seed is None and (seed is not None or dag or node_properties or edge_properties):
        result = replace(result, seed=chosen_seed(seed), seed_was_drawn=seed is None)
    own_seed = (result.seed or 0) if seed is None else chosen_seed(seed)
    # A recipe has room for one decoration, straight after a model or a read.
    keeps_recipe = _is_plain(result.recipe) and seed in (None, result.seed)
    if dag:
        result = as_dag(result, own_seed)
    result = renamed(result, several(labels), type)
    if node_properties or edge_properties:
        from graphgen_cli.properties.options import with_properties

        # A table's edges are numbered from the counts of those before it.
        result = _counted(result) if len(result.edge_tables) > 1 else result
        result = with_properties(result, own_seed, node_properties, edge_properties)
    return Graph(result if keeps_recipe else replace(result, recipe={}))


def chosen_seed(seed: int | None) -> int:
    if seed is None:
        return int.from_bytes(os.urandom(4)) >> 1
    if not _SEEDS.start <= seed < _SEEDS.stop:
        raise InputError(f"--seed must fit a signed 64-bit integer, got {seed}.")
    return seed


def growing_model(name: str) -> Model:
    if (model := find_model(name)).grow is None:
        raise InputError(
            f"{model.name} cannot start from a graph. Use --model ba with --from, or remove one."
        )
    return model


def _is_plain(recipe: Mapping[str, Any]) -> bool:
    """Whether it is that of a model or a read, with nothing done to it."""
    names = recipe.get("labels", [DEFAULT_LABEL]), recipe.get("type", DEFAULT_TYPE)
    has_source_alone = set(recipe) <= {"model", "options", "from", FILES, "labels", "type"}
    return bool(recipe) and has_source_alone and names == ([DEFAULT_LABEL], DEFAULT_TYPE)


def _counted(graph: core.Graph) -> core.Graph:
    """The graph with exact counts of its edges, which may take holding it in memory."""
    if all(table.exact for table in graph.edge_tables):
        return graph
    from graphgen_cli.analysis.subgraphs import filtered

    return filtered(graph, (), (), workers=1)
