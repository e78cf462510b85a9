"""Where a schema comes from: a file, the package, or a stored recipe."""

import os
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph
from graphgen_cli.names import suggestion
from graphgen_cli.properties.generators import Files
from graphgen_cli.readers.files import UnreadableError, decode, read_bytes
from graphgen_cli.recipes import FILES
from graphgen_cli.schema import bundled
from graphgen_cli.schema.building import build_graph
from graphgen_cli.schema.definition import as_recipe, from_recipe, read_schema
from graphgen_cli.schema.document import MAX_BYTES, Entry, parse_document

_LEAST_SCALE, _GREATEST_SCALE = Decimal("1e-12"), Decimal("1e12")


def graph_of_schema(source: str, scale_factor: object, seed: int) -> Graph:
    """A bundled schema's name always means that schema, whatever files there are."""
    files = Files(Path(source).parent)
    if source in bundled.NAMES:
        text, name = bundled.schema_text(source), source
    else:
        text, name = _read(source, files), os.path.abspath(source)  # noqa: PTH100  (A link keeps its name.)
    if name.isprintable():
        files.paths["schema"] = name
    return _graph(parse_document(text, source), files, scale_factor, seed)


def graph_of_stored_schema(recipe: Mapping[str, Any], seed: int) -> Graph:
    files = Files(paths=dict(recipe.get(FILES, {})))
    return _graph(from_recipe(recipe["schema"]), files, recipe.get("scale_factor", 1), seed)


def _graph(root: Entry, files: Files, scale_factor: object, seed: int) -> Graph:
    scale, schema = _scale(scale_factor), read_schema(root, files)
    graph = build_graph(schema, Fraction(scale), seed)
    recipe = {"schema": as_recipe(schema)} | ({} if scale == 1 else {"scale_factor": f"{scale:f}"})
    return replace(graph, recipe={**recipe, FILES: files.paths}, warnings=(*files.warnings, *graph.warnings))


def _read(source: str, files: Files) -> str:
    if not os.path.lexists(source):
        raise InputError(
            f"there is no schema file {source!r}.{suggestion(Path(source).stem, bundled.NAMES)} "
            f"The bundled schemas are {', '.join(bundled.NAMES)}."
        )
    try:
        return decode(
            read_bytes(Path(source), MAX_BYTES), lambda note: files.warnings.append(f"{source} {note}")
        )
    except UnreadableError as error:
        raise InputError(f"cannot read the schema {source}: {error}") from None


def _scale(given: object) -> Decimal:
    try:
        scale = Decimal(str(given)).normalize()
        if _LEAST_SCALE <= scale <= _GREATEST_SCALE:
            return scale
    except ArithmeticError:
        pass
    raise InputError(
        f"--scale-factor must be a number from 1e-12 to 1e12, such as 0.1 or 10, got {given!r:.60}."
    )
