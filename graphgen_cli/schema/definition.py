"""What a schema says, checked key by key, and the form in which a recipe keeps it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from graphgen_cli.columns import ColumnType
from graphgen_cli.errors import InputError
from graphgen_cli.models.parameters import MAX_EDGES
from graphgen_cli.names import check_name, suggestion
from graphgen_cli.properties.declaration import number, read_arguments
from graphgen_cli.properties.draws import Draws
from graphgen_cli.properties.generators import Files, Generator, read_generator, spellings
from graphgen_cli.properties.syntax import GeneratorError, parse_call
from graphgen_cli.quantities import parse_count
from graphgen_cli.schema.document import Entry

VERSION = 1

TOP_KEYS = ("nodes",), ("relationships", "version")
NODE_KEYS = ("count",), ("labels", "properties")
SIZES = "per_source", "per_target", "count", "model"
SKEWS = "sources", "targets"
SWITCHES = "self_loops", "parallel_edges"
RELATIONSHIP_KEYS = ("type", "from", "to"), (*SIZES, *SKEWS, *SWITCHES, "properties")
# Below 2, one node would take nearly every draw, and distinct partners could not be found in time.
_EXPONENT = number("exponent", 2.5, 2, 20)


@dataclass(frozen=True)
class Properties:
    generators: dict[str, Generator]
    entries: dict[str, Entry]


@dataclass(frozen=True)
class Nodes:
    label: str
    count: int
    extra_labels: tuple[str, ...]
    properties: Properties
    entry: Entry


@dataclass(frozen=True)
class Relationship:
    type: str
    source: str
    target: str
    degrees: dict[str, Generator]
    """By "per_source" and "per_target"."""
    count: int | None
    model: dict[str, str] | None
    skews: dict[str, float]
    """Power laws' exponents, by "sources" and "targets"."""
    self_loops: bool
    parallel_edges: bool
    properties: Properties
    entries: dict[str, Entry]


@dataclass(frozen=True)
class Schema:
    nodes: dict[str, Nodes]
    relationships: tuple[Relationship, ...]


def read_schema(root: Entry, files: Files) -> Schema:
    # Before the other keys, which a newer version may have more of.
    if (version := root.mapping().get("version")) and version.text(str(VERSION)) != str(VERSION):
        raise version.error(
            f"this graphgen reads version {VERSION}, got {version.value!r:.20}. "
            "For a later one, upgrade graphgen."
        )
    fields = root.fields(*TOP_KEYS)
    nodes = {label: _nodes(label, entry, files) for label, entry in fields["nodes"].mapping().items()}
    if not nodes:
        raise fields["nodes"].error(
            "there are no nodes. Add a label with its count, as in `Person: {count: 100}`."
        )
    relationships: dict[tuple[str, str, str], Relationship] = {}
    for entry in fields["relationships"].items() if "relationships" in fields else ():
        found = _relationship(entry, nodes, files)
        if relationships.setdefault((found.type, found.source, found.target), found) is not found:
            raise entry.error(
                f"{found.type} from {found.source} to {found.target} is here twice. Rename one."
            )
    return Schema(nodes, tuple(relationships.values()))


def as_recipe(schema: Schema) -> dict[str, Any]:
    """The same for any layout of the schema. Lists keep the order, which JSON's keys do not."""
    nodes = [
        {"label": n.label, "count": n.count, "labels": list(n.extra_labels)}
        | {"properties": spellings(n.properties.generators)}
        for n in schema.nodes.values()
    ]
    relationships = [
        {"type": r.type, "from": r.source, "to": r.target}
        | {key: generator.spelling for key, generator in r.degrees.items()}
        | {key: value for key, value in (("count", r.count), ("model", r.model)) if value is not None}
        | {key: f"power_law({exponent})" for key, exponent in r.skews.items()}
        | {key: True for key in SWITCHES if getattr(r, key)}
        | {"properties": spellings(r.properties.generators)}
        for r in schema.relationships
    ]
    return {"version": VERSION, "nodes": nodes, "relationships": relationships}


def from_recipe(stored: Mapping[str, Any]) -> Entry:
    def fields(table: Mapping[str, Any]) -> dict[str, Any]:
        return {
            key: dict(value) if key == "properties" else value
            for key, value in table.items()
            if key != "label"
        }

    nodes = {table["label"]: fields(table) for table in stored["nodes"]}
    return Entry.from_json(
        {**stored, "nodes": nodes, "relationships": [*map(fields, stored["relationships"])]}, ""
    )


def _nodes(label: str, entry: Entry, files: Files) -> Nodes:
    _name(label, entry, "a label")
    if isinstance(entry.value, str):
        raise entry.error(f"expected keys with values, got {entry.value!r:.60}. Write it as {{count: 100}}.")
    fields = entry.fields(*NODE_KEYS)
    listed = fields.get("labels", Entry(None, entry.origin))
    if isinstance(listed.value, str) and ("," in listed.value or ":" in listed.value):
        raise listed.error(f"got the one label {listed.value!r:.60}. Write a list, as in [Person, Adult].")
    items = [listed] if isinstance(listed.value, str) else listed.items()
    extra = dict.fromkeys(_name(item.text("Person"), item, "a label") for item in items)
    properties = _properties(fields.get("properties"), files)
    if "id" in properties.entries:
        raise properties.entries["id"].error("every node has an id already. Choose another name.")
    return Nodes(
        label, _count(fields["count"]), tuple(name for name in extra if name != label), properties, entry
    )


def _relationship(entry: Entry, nodes: Mapping[str, Nodes], files: Files) -> Relationship:
    fields = entry.fields(*RELATIONSHIP_KEYS)
    kind = _name(fields["type"].text("KNOWS"), fields["type"], "a type")
    source, target = (_end(fields[key], nodes) for key in ("from", "to"))
    sizes = tuple(key for key in SIZES if key in fields)
    if len(sizes) != 1 and sizes != ("per_source", "per_target"):
        got = " and ".join(sizes) or "none"
        raise entry.error(
            f"{kind} needs one of {', '.join(SIZES)}, got {got}. Give one, such as `per_source: 2`."
        )
    unused = {"per_source": ["sources"], "per_target": ["targets"], "model": [*SKEWS, *SWITCHES]}
    for size in sizes:
        for key in unused.get(size, ()):
            if key in fields:
                raise fields[key].error(f"{size} decides this already. Remove {key}.")
    self_loops, parallel_edges = (key in fields and read_switch(fields[key]) for key in SWITCHES)
    if self_loops and source != target:
        raise fields["self_loops"].error(
            f"{source} and {target} share no node, so there is no loop. Remove it."
        )
    model = fields.get("model")
    return Relationship(
        kind,
        source,
        target,
        degrees={key: _degree(fields[key], files) for key in sizes if key.startswith("per_")},
        count=_count(fields["count"]) if "count" in fields else None,
        model=_model(model) if model else None,
        skews={key: skew for key in SKEWS if key in fields and (skew := _skew(fields[key]))},
        self_loops=self_loops,
        parallel_edges=parallel_edges,
        properties=_properties(fields.get("properties"), files),
        entries=fields,
    )


def read_switch(entry: Entry) -> bool:
    text = entry.text("true")
    if text.lower() not in ("true", "false"):
        raise entry.error(f"expected true or false, got {text!r:.60}.")
    return text.lower() == "true"


def _name(name: str, entry: Entry, what: str) -> str:
    try:
        return check_name(name, what)
    except InputError as error:
        raise entry.error(str(error)) from None


def _count(entry: Entry) -> int:
    text = entry.text("1000")
    try:
        # YAML's own rules would read 010 as eight.
        if 0 <= (count := parse_count(text)) <= MAX_EDGES and not (text[0] == "0" and text[1:2].isdigit()):
            return count
    except ValueError:
        pass
    raise entry.error(
        f"expected a whole number from 0 to {MAX_EDGES:,} such as 5000, 5e3 or 5k, got {text!r:.60}."
    )


def _end(entry: Entry, nodes: Mapping[str, Nodes]) -> str:
    if (label := entry.text("Person")) not in nodes:
        known = ", ".join(nodes)
        raise entry.error(
            f"{label!r:.60} is not under nodes.{suggestion(label, nodes)} There are {known:.200}."
        )
    return label


def _properties(entry: Entry | None, files: Files) -> Properties:
    entries = entry.mapping() if entry else {}
    generators = {
        _name(name, item, "a property"): _generator(item.text("integer(1, 9)"), item, files)
        for name, item in entries.items()
    }
    return Properties(generators, entries)


def _generator(text: str, entry: Entry, files: Files) -> Generator:
    try:
        return read_generator(text, files)
    except GeneratorError as error:
        is_cut = text.count("(") > text.count(")")
        hint = " YAML ends a value at ' #', and between braces at a comma, unless it is in quotes." * is_cut
        raise entry.error(f"{error}{hint}") from None


def _degree(entry: Entry, files: Files) -> Generator:
    text = entry.text("2 or integer(1, 5)")
    if re.fullmatch(r"\d+ *(\.\.+|-|to) *\d+|\d+\.\d*[1-9]", text):
        raise entry.error(f"got {text!r:.60}. For a range, write integer(1, 5); for a mean, poisson(1.5).")
    generator = _generator(text if text[:1].isalpha() else f"fixed({_count(entry)})", entry, files)
    draws = generator.draws
    if (
        not isinstance(draws, Draws)
        or draws.kind is not ColumnType.INTEGER
        or not draws.bounds
        or draws.bounds[0] < 0
    ):
        raise entry.error(
            f"expected a count such as 2, integer(1, 5), poisson(3) or power_law(2.5), got {text:.60}."
        )
    if generator.missing or generator.unique:
        raise entry.error("a count takes neither missing= nor unique=. Remove it.")
    return generator


def _skew(entry: Entry) -> float | None:
    text = entry.text("power_law(2.5)")
    try:
        call = parse_call(text)
        if call.name == "power_law":
            return float(read_arguments(call, [_EXPONENT], also=())["exponent"])
        if call.name == "uniform" and not (call.positional or call.named):
            return None
    except GeneratorError as error:
        raise entry.error(str(error)) from None
    raise entry.error(f"expected uniform or power_law(2.5), got {text!r:.60}.")


def _model(entry: Entry) -> dict[str, str]:
    if isinstance(entry.value, str):
        return {"name": entry.value}
    fields = entry.mapping()
    if "name" not in fields:
        raise entry.error("the key 'name' is missing. Write it as {name: barabasi-albert, m: 3}.")
    return {key: item.text("3") for key, item in fields.items()}
