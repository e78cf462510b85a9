"""From a model and its options, a schema or a stored recipe to a graph."""

from __future__ import annotations

import operator
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from graphgen_cli import __version__
from graphgen_cli.errors import InputError, RunError
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE, Graph
from graphgen_cli.models.parameters import Parameter
from graphgen_cli.models.registry import find_model
from graphgen_cli.names import check_name
from graphgen_cli.recipes import FILES, fingerprint, is_fingerprint
from graphgen_cli.transforms import as_dag

if TYPE_CHECKING:
    from graphgen_cli.properties.options import Given

_SEEDS = range(-(1 << 63), 1 << 63)
_DECORATION_KEYS = {"labels", "type", "dag", "node_properties", "edge_properties"}
_RECIPE_KEYS = {"model", "options", "schema", "scale_factor", FILES, *_DECORATION_KEYS}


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


def decorated(
    graph: Graph,
    labels: Sequence[str],
    type: str,
    dag: bool = False,
    node_properties: Given = (),
    edge_properties: Given = (),
) -> Graph:
    assert graph.seed is not None
    seed = graph.seed
    if dag:
        graph = as_dag(graph, seed)
    labels = [labels] if isinstance(labels, str) else labels
    labels = tuple(dict.fromkeys(check_name(label, "--label") for label in labels))
    check_name(type, "--type")
    graph = replace(
        graph,
        node_tables=tuple(replace(table, labels=labels) for table in graph.node_tables),
        edge_tables=tuple(replace(table, type=type) for table in graph.edge_tables),
        recipe={**graph.recipe, "labels": sorted(labels), "type": type},
    )
    if not (node_properties or edge_properties):
        return graph
    from graphgen_cli.properties.options import with_properties

    return with_properties(graph, seed, node_properties, edge_properties)


def regenerate(recipe: Mapping[str, Any], seed: int | None) -> Graph:
    """The graph of a stored recipe. RunError if it is foreign, or a file that it names has changed."""
    try:
        if unknown := sorted(set(recipe) - _RECIPE_KEYS):
            raise InputError(f"it has the unknown key {unknown[0]!r}.")
        if "schema" in recipe:
            from graphgen_cli.schema.sources import graph_of_stored_schema

            return graph_of_stored_schema(recipe, chosen_seed(seed))
        model, options = find_model(recipe["model"]), dict(recipe["options"])
        for parameter in model.parameters:
            if is_fingerprint(stored := options.get(parameter.name)):
                path = recipe.get(FILES, {}).get(parameter.name)
                options[parameter.name] = _unchanged_file(parameter, path, stored)
        graph = model.generate(options, chosen_seed(seed))
        if FILES in recipe:
            graph = replace(graph, recipe={**graph.recipe, FILES: recipe[FILES]})
        return decorated(graph, **{key: recipe[key] for key in _DECORATION_KEYS if key in recipe})
    except (InputError, KeyError, TypeError, ValueError, AttributeError) as error:
        cause = (
            str(error).partition(". ")[0].rstrip(".") if isinstance(error, InputError) else "it is malformed"
        )
        raise RunError(
            f"graphgen {__version__} cannot read the stored recipe: {cause}. Use the version that stored it."
        ) from None


def _unchanged_file(parameter: Parameter, path: str | None, stored: Any) -> str:
    """The option's value that names the file."""
    if path is None:
        raise RunError(
            f"the recipe's {parameter.option} came from a pipe or another source that cannot be read again. "
            "Save the values in a file, and load the graph from that with --replace."
        )
    fault = "is gone"
    if os.path.isfile(path):  # noqa: PTH113  (Path's raises without permission.)
        fault = "has changed" if os.access(path, os.R_OK) else "may not be read"
        with suppress(ValueError):
            if fingerprint(parameter.read(f"@{path}")) == stored:
                return f"@{path}"
    raise RunError(
        f"the recipe takes {parameter.option} from {path}, which {fault}. "
        "Put the file back as it was, or load the graph again with --replace."
    )
