"""A recipe is the JSON values that, with a seed, determine a graph.

A model's has "model" and "options", and that of a graph that was read has "from". Both have "labels" and
"type", and "dag", "node_properties" and "edge_properties" if those are set. A schema's has "schema", and
"scale_factor" unless that is 1. "then" lists the filters and samples that follow. What came from a file
stands in it as a hash, and "files" has the paths. A graph that Python made in any other way has no recipe,
and is stored with "digest", the hash of its content.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from shlex import join
from typing import Any

import numpy as np

from graphgen_cli.columns import Array
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE, Graph
from graphgen_cli.names import option_name

MAX_STORED_VALUES = 1000
"""The longest list from a file that a recipe holds in full."""
FILES, DIGEST = "files", "digest"
_HASH = "sha256"
_SHOWN_CHARACTERS, _SHOWN_VALUES = 40, 5


def fingerprint(values: Array) -> dict[str, str]:
    """The same for the same values, however their file spells them."""
    digest = hashlib.sha256(f"{values.shape}".encode())
    digest.update(np.ascontiguousarray(values, "<f8").data)
    return {_HASH: digest.hexdigest()}


def is_fingerprint(value: Any) -> bool:
    return isinstance(value, Mapping) and _HASH in value


def identified(graph: Graph) -> Graph:
    """The graph, with a digest of its batches in place of a missing recipe."""
    if graph.recipe:
        return graph
    from graphgen_cli.held import content_hash

    return replace(graph, recipe={DIGEST: content_hash(graph)}, seed_was_drawn=False)


def recipe_identity(recipe: Mapping[str, Any]) -> dict[str, Any]:
    """The recipe as JSON would give it back, without the paths: a file that moves makes the same graph."""
    import json  # Not at every start.

    identity: dict[str, Any] = json.loads(json.dumps({key: recipe[key] for key in recipe if key != FILES}))
    return identity


def same_recipe(first: Mapping[str, Any] | None, second: Mapping[str, Any] | None) -> bool:
    """An unknown recipe is the same as no other."""
    return first is not None and second is not None and recipe_identity(first) == recipe_identity(second)


def asks_for(graph: Graph, recipe: Mapping[str, Any] | None, seed: int | None) -> bool:
    """Whether what is stored will do for this graph. Any seed does, where none was chosen."""
    return (graph.seed_was_drawn or graph.seed == seed) and same_recipe(recipe, graph.recipe)


def describe_recipe(recipe: Mapping[str, Any] | None) -> str:
    """The options that ask for it, with long values cut short."""
    if recipe is None:
        return "unknown"
    try:
        return f"built in Python ({recipe[DIGEST]:.12})" if DIGEST in recipe else join(_words(recipe))
    except (KeyError, TypeError, AttributeError):
        return "a recipe from another version of graphgen"


def _words(recipe: Mapping[str, Any]) -> list[str]:
    words = _source_words(recipe)
    for step, options in recipe.get("then", ()):
        if step == "sample":
            words.insert(0, step)
        for name, value in options.items():
            option = (
                f"--only-{name[:-1]}"
                if step == "only"
                else option_name(name.replace("start_nodes", "start_node"))
            )
            for each in value[:_SHOWN_VALUES] if isinstance(value, list) else [value]:
                words += [option] if each is True else [option, str(each)]
    return words


def _source_words(recipe: Mapping[str, Any]) -> list[str]:
    if "schema" in recipe:
        scale = ["--scale-factor", recipe["scale_factor"]] if "scale_factor" in recipe else []
        return ["--schema", recipe.get(FILES, {}).get("schema", "FILE"), *scale]
    words = ["--from", recipe[FILES]["from"]] if "from" in recipe else []
    if "model" in recipe or not words:
        words += ["--model", recipe["model"]]
    for name, value in recipe.get("options", {}).items():
        words.append(option_name(name))
        if is_fingerprint(value):
            words.append("@" + recipe.get(FILES, {}).get(name, f"{_HASH}:{value[_HASH]:.12}"))
        elif value is not True:
            words.append(_shortened(_as_typed(value)))
    if recipe.get("dag"):
        words.append("--dag")
    if recipe.get("labels", [DEFAULT_LABEL]) != [DEFAULT_LABEL]:
        words += [word for label in recipe["labels"] for word in ("--label", label)]
    if recipe.get("type", DEFAULT_TYPE) != DEFAULT_TYPE:
        words += ["--type", recipe["type"]]
    for owner in ("node", "edge"):
        for name, spelling in recipe.get(f"{owner}_properties", ()):
            words += [f"--{owner}-property", f"{name}={_shortened(spelling)}"]
    return words


def _shortened(text: str) -> str:
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[: _SHOWN_CHARACTERS - 3]}..."


def _as_typed(value: Any) -> str:
    if not isinstance(value, list):
        return str(value).removesuffix(".0")
    separator = ";" if value and isinstance(value[0], list) else ","
    return separator.join(map(_as_typed, value[:_SHOWN_CHARACTERS]))
