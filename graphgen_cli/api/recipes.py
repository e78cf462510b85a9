"""From a stored recipe back to its graph."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from graphgen_cli.api import graph as public
from graphgen_cli.api.generating import chosen_seed, decorate, grow
from graphgen_cli.errors import InputError, RunError
from graphgen_cli.graph import Graph
from graphgen_cli.models.parameters import Parameter
from graphgen_cli.models.registry import find_model
from graphgen_cli.recipes import FILES, fingerprint, is_fingerprint
from graphgen_cli.version import __version__

_DECORATION_KEYS = {"labels", "type", "dag", "node_properties", "edge_properties"}
_RECIPE_KEYS = {"model", "options", "schema", "scale_factor", "from", "then", FILES, *_DECORATION_KEYS}
_WAY_OUT = "Put the file back as it was, or load the graph again with --replace."


def regenerate(recipe: Mapping[str, Any], seed: int | None, origin: Graph | None = None) -> Graph:
    """RunError if the recipe is foreign, or a file that it names has changed.

    `origin` is what the recipe reads, if the caller has that at hand.
    """
    try:
        if unknown := sorted(set(recipe) - _RECIPE_KEYS):
            raise InputError(f"it has the unknown key {unknown[0]!r}.")
        graph = _source(recipe, seed, origin)
        for name, options in recipe.get("then", ()):
            from graphgen_cli.api.analysing import only, sample

            if name not in ("only", "sample"):
                raise InputError(f"it has the unknown step {name!r}.")
            graph = _applied(only if name == "only" else sample, graph, **options)
        return graph
    except (InputError, KeyError, TypeError, ValueError, AttributeError) as error:
        cause = (
            str(error).partition(". ")[0].rstrip(".") if isinstance(error, InputError) else "it is malformed"
        )
        raise RunError(
            f"graphgen {__version__} cannot read the stored recipe: {cause}. Use the version that stored it."
        ) from None


def _source(recipe: Mapping[str, Any], seed: int | None, origin: Graph | None) -> Graph:
    if "schema" in recipe:
        from graphgen_cli.schema.sources import graph_of_stored_schema

        return graph_of_stored_schema(recipe, chosen_seed(seed))
    if "from" in recipe:
        graph = _read_again(recipe, origin)
        if "model" in recipe:
            graph = _applied(grow, graph, model=recipe["model"], seed=seed, **recipe["options"])
    else:
        model, options = find_model(recipe["model"]), dict(recipe["options"])
        for parameter in model.parameters:
            if is_fingerprint(stored := options.get(parameter.name)):
                path = recipe.get(FILES, {}).get(parameter.name)
                options[parameter.name] = _unchanged_file(parameter, path, stored)
        graph = model.generate(options, chosen_seed(seed))
    if FILES in recipe:
        graph = replace(graph, recipe={**graph.recipe, FILES: recipe[FILES]})
    decoration = {key: recipe[key] for key in _DECORATION_KEYS if key in recipe}
    return _applied(decorate, graph, seed=seed, **decoration)


def _applied(function: Callable[..., public.Graph], graph: Graph, /, **options: Any) -> Graph:
    return public.core_of(function(public.Graph(graph), **options))


def _read_again(recipe: Mapping[str, Any], origin: Graph | None) -> Graph:
    from graphgen_cli.api.reading import read

    name = recipe[FILES]["from"]
    if origin is not None:
        if origin.recipe.get("from") != recipe["from"]:
            raise RunError(
                f"--from gives another graph than {name} gave. Read the same, with the same options."
            )
        return origin
    if "reading" not in recipe[FILES]:
        raise RunError(
            f"the graph came from {name}, which cannot be read again unasked. Name it with --from."
        )
    try:
        graph = public.core_of(read(Path(name), **recipe[FILES]["reading"]))
    except InputError as error:
        raise RunError(f"{error} If it has moved, name it with --from.") from None
    if graph.recipe["from"] != recipe["from"]:
        raise RunError(f"the recipe takes its graph from {name}, which has changed. {_WAY_OUT}")
    return graph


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
    raise RunError(f"the recipe takes {parameter.option} from {path}, which {fault}. {_WAY_OUT}")
