"""GraphML, as graphgen, networkx, igraph, Gephi, yEd, TinkerPop and APOC write it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from graphgen_cli.columns import Column, ColumnType, Picks, Texts
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE
from graphgen_cli.readers.cells import Cells, integers_of
from graphgen_cli.readers.files import UnreadableError, sniff_encoding
from graphgen_cli.readers.groups import Contents, Gatherer, Group, Keys, check_memory, check_property_count
from graphgen_cli.readers.headers import TYPE_WORDS
from graphgen_cli.readers.options import Reading
from graphgen_cli.readers.separated import MAX_ID_BYTES
from graphgen_cli.readers.streams import utf8_blocks
from graphgen_cli.readers.tables import mixed_directions, split_labels
from graphgen_cli.readers.typed import as_type
from graphgen_cli.readers.xml_events import parse_xml

_OWN_TYPES = {f"graphgen type: {kind.value}": kind for kind in ColumnType}
_CAPTIONS = "NodeLabel", "EdgeLabel"
_KNOWN_ATTRIBUTES = {"id", "source", "target", "directed", "sourceport", "targetport", "label", "labels"}


@dataclass
class _Key:
    name: str
    owner: str = "all"
    kind: ColumnType = ColumnType.TEXT
    default: str | None = None
    is_graphics: bool = False


@dataclass
class _Element:
    name: str
    attributes: dict[str, str]
    line: int
    data: dict[str, str] = field(default_factory=dict)
    """By the key's id."""
    captions: dict[str, str] = field(default_factory=dict)
    """Text that has no key, by the property that it becomes."""


def read_graphml(blocks: Iterator[bytes], reading: Reading, warn: Callable[[str], None]) -> Contents:
    first = next(blocks)
    is_transcoded = reading.encoding is not None or sniff_encoding(first) != "utf-8"
    blocks = utf8_blocks(chain([first], blocks), reading.encoding)
    # A declaration must come first, and editors leave blank lines above it.
    opening = re.sub(rb"\A(\xef\xbb\xbf)?(\s*)(<\?xml[^>]*>)?", rb"\3\2", next(blocks))
    reader = _Reader(reading, warn)
    parse_xml(chain([opening], blocks), reader, "utf-8" if is_transcoded else None)
    return reader.contents()


class _Reader:
    def __init__(self, reading: Reading, warn: Callable[[str], None]) -> None:
        self._reading, self._warn = reading, warn
        self._keys: dict[str, dict[str, _Key]] = {}
        """By id, then by owner: APOC gives a node's and an edge's property of one name the same id."""
        self._floats: set[tuple[str, str]] = set()
        self._with_defaults: list[_Key] = []
        self._key = _Key("")
        self._open: list[_Element] = []
        self._data_key: str | None = None
        self._in_data: list[str] = []
        self._graphs = 0
        self._has_markup = self._has_root = self._has_labels = False
        self._default_directions: list[bool] = []
        self._directions: set[bool] = set()
        self._stated_direction: bool | None = None
        self._numbers: dict[str, int] = {}
        self._gathered = {"node": Gatherer(), "edge": Gatherer()}
        self._left_out: dict[str, None] = {}

    def start(self, name: str, attributes: dict[str, str], line: int, text: str) -> None:
        if self._data_key is not None:
            self._caption(text)
            self._in_data.append(name)
            self._has_markup = True
        elif name == "data":
            self._data_key, self._has_markup = attributes.get("key", ""), False
        elif name in ("node", "edge") and self._default_directions:
            self._open.append(_Element(name, attributes, line))
        elif not self._has_root:
            if name != "graphml":
                raise UnreadableError(
                    f"it is XML with the root <{name:.60}>, not GraphML. Export it as GraphML."
                )
            self._has_root = True
        elif name == "key":
            self._declare(attributes)
        elif name == "graph":
            self._start_graph(attributes, line)
        elif name in ("hyperedge", "locator"):
            raise UnreadableError(f"line {line} has a <{name}>, which graphgen cannot hold. Remove it.")
        elif name == "port":
            self._open.append(_Element(name, attributes, line))
            self._left_out["ports"] = None

    def end(self, name: str, text: str) -> None:
        if self._in_data:
            self._caption(text)
            self._in_data.pop()
        elif self._data_key is not None:
            self._end_data(self._data_key, text)
            self._data_key = None
        elif self._open and name == self._open[-1].name:
            element = self._open.pop()
            if name in self._gathered:
                self._add(element)
            elif name == "graph":
                self._default_directions.pop()
        elif name == "default" and self._key.default is None and not self._key.is_graphics:
            self._key.default = text
            self._with_defaults.append(self._key)
        elif name == "desc" and text in _OWN_TYPES and not self._open:
            self._key.kind = _OWN_TYPES[text]
        elif name == "desc" and self._open and text.strip():
            self._open[-1].captions.setdefault("desc", text.strip())

    def contents(self) -> Contents:
        if not self._graphs:
            raise UnreadableError("it has no <graph>. Export it again.")
        if len(self._directions) > 1 and self._reading.directed is None:
            raise mixed_directions()
        if self._left_out:
            self._warn(
                f"has {', '.join(self._left_out)}, which a graph here cannot hold, so they were left out."
            )
        names = Texts.of(self._numbers)
        numbers = integers_of(names)

        def keys(codes: Sequence[int]) -> Keys:
            return Picks(names, np.asarray(codes)) if numbers is None else numbers[np.asarray(codes)]

        nodes, edges = (
            [Group(each.tags, tuple(map(keys, each.keys)), each.columns(_converted)) for each in gatherer]
            for gatherer in self._gathered.values()
        )
        return Contents(nodes, edges, next(iter(self._directions), self._stated_direction))

    def _declare(self, attributes: dict[str, str]) -> None:
        key_id = attributes.get("id", "")
        word = (
            f"{attributes['attr.list']}[]"
            if "attr.list" in attributes
            else attributes.get("attr.type", "string")
        )
        name = attributes.get("attr.name", attributes.get("yfiles.type", key_id))
        kind = TYPE_WORDS.get(word.lower().replace("integer", "int"), ColumnType.TEXT)
        self._key = key = _Key(
            name, attributes.get("for", "all"), kind, is_graphics="yfiles.type" in attributes
        )
        if kind is ColumnType.FLOAT:
            self._floats.add((name, key.owner))
        self._keys.setdefault(key_id, {})[key.owner] = key
        check_property_count(max(len(self._keys), len(self._with_defaults)))
        self._has_labels |= name in ("labels", "labelV") and key.owner == "node"

    def _start_graph(self, attributes: dict[str, str], line: int) -> None:
        if self._open:
            self._left_out["nested groups (their nodes and edges are kept)"] = None
        elif self._graphs:
            raise UnreadableError(f"line {line} starts a second graph. Save each in a file of its own.")
        self._graphs += 1
        self._default_directions.append(attributes.get("edgedefault", "").strip().lower() == "directed")
        if not self._open and "edgedefault" in attributes:
            self._stated_direction = self._default_directions[0]
        self._open.append(_Element("graph", attributes, line))

    def _find_key(self, owner: str, key_id: str) -> _Key:
        """One that is declared for another kind of element still gives a name and a type."""
        keys = self._keys.get(key_id) or {owner: _Key(key_id)}
        return keys.get(owner) or keys.get("all") or next(iter(keys.values()))

    def _caption(self, text: str) -> None:
        """yEd keeps a label among the shapes."""
        if self._in_data and self._in_data[-1] in _CAPTIONS and text.strip() and self._open:
            self._open[-1].captions.setdefault("label", text.strip())

    def _end_data(self, key_id: str, text: str) -> None:
        owner = self._open[-1] if self._open else None
        if self._has_markup:
            self._left_out["shapes, colours or other markup"] = None
        elif owner is None or owner.name not in self._gathered:
            self._left_out |= dict.fromkeys(["properties of the whole graph"] * bool(text.strip()))
        elif text.strip() or not self._find_key(owner.name, key_id).is_graphics:
            # APOC writes a type, and then a property `label` under the same key.
            if owner.data.get(key_id, text) not in (text, owner.attributes.get(key_id)):
                raise _two_values(owner, self._find_key(owner.name, key_id))
            owner.data[key_id] = text

    def _add(self, element: _Element) -> None:
        owner, attributes = element.name, element.attributes
        values = self._values(element)
        for name in attributes.keys() - _KNOWN_ATTRIBUTES:
            if not name.startswith(("xmlns", "parse.", "yfiles.")):
                self._left_out["XML attributes that GraphML does not define"] = None
        for name, text in element.captions.items():
            if values.setdefault(name, (ColumnType.TEXT, text))[1] != text:
                self._left_out[f"captions beside a property {name!r}"] = None
        if owner == "node":
            tags, ends = self._labels(element, values), ["id"]
        else:
            tags, ends = (self._type(element, values),), ["source", "target"]
            stated = attributes.get("directed")
            self._directions.add(
                self._default_directions[-1] if stated is None else stated.lower() in ("true", "1")
            )
            if "id" in attributes:
                values["element_id" if "id" in values else "id"] = ColumnType.TEXT, attributes["id"]
        for name in self._reading.column_types.keys() & values.keys():
            values[name] = self._reading.type_of(name) or ColumnType.TEXT, values[name][1]
        self._gathered[owner].add(tags, [self._number(element, end) for end in ends], element.line, values)

    def _values(self, element: _Element) -> dict[str, tuple[ColumnType, str]]:
        own: dict[str, tuple[ColumnType, str]] = {}
        for key_id, text in element.data.items():
            key = self._find_key(element.name, key_id)
            if own.setdefault(key.name, (self._kind(key), text))[1] != text and not self._reading.skips(
                key.name
            ):
                raise _two_values(element, key)
        defaults = (key for key in self._with_defaults if key.owner in (element.name, "all"))
        return {key.name: (self._kind(key), key.default or "") for key in defaults} | own

    def _kind(self, key: _Key) -> ColumnType:
        """networkx declares a property twice if some of its numbers are whole."""
        is_mixed = key.kind is ColumnType.INTEGER and (key.name, key.owner) in self._floats
        return ColumnType.FLOAT if is_mixed else key.kind

    def _labels(self, element: _Element, values: dict[str, tuple[ColumnType, str]]) -> tuple[str, ...]:
        if "labelV" in values:
            return split_labels(":" + values.pop("labelV")[1])
        text = element.attributes.get("labels")
        if values.get("labels", ("", ""))[1].startswith(":"):
            text = values.pop("labels")[1]
        if text is not None:
            return split_labels(text)
        return () if self._has_labels and "labels" not in values else (DEFAULT_LABEL,)

    def _type(self, element: _Element, values: dict[str, tuple[ColumnType, str]]) -> str:
        """Elsewhere, as in Gephi's files, an edge's `label` is only a caption."""
        if "labelE" in values:
            return values.pop("labelE")[1]
        if (stated := element.attributes.get("label")) is not None:
            if element.data.get("label") == stated:
                del values[self._find_key("edge", "label").name]
            return stated
        return values.pop("label")[1] if self._has_labels and "label" in values else DEFAULT_TYPE

    def _number(self, element: _Element, attribute: str) -> int:
        name = element.attributes.get(attribute)
        if not name or len(name.encode()) > MAX_ID_BYTES:
            raise UnreadableError(
                f"line {element.line} needs a {element.name} {attribute} of 1 to {MAX_ID_BYTES:,} bytes."
            )
        return self._numbers.setdefault(name, len(self._numbers))


def _two_values(element: _Element, key: _Key) -> UnreadableError:
    return UnreadableError(
        f"the {element.name} in line {element.line} has two values for {key.name!r:.60}. Remove one."
    )


def _converted(name: str, kind: ColumnType, values: list[Any], lines: Sequence[int]) -> Column:
    check_memory(sum(map(len, values)))
    texts = Texts.of(values if kind is ColumnType.TEXT else map(str.strip, values))
    return as_type([Cells(texts, lines, np.ones(len(texts), np.bool_))], kind, name)
