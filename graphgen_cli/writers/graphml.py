"""GraphML, with labels and types where APOC looks for them."""

from collections.abc import Iterator, Mapping, Sequence

from graphgen_cli.columns import Bytes, Column, ColumnType, Texts, values_of
from graphgen_cli.errors import InputError
from graphgen_cli.graph import EdgeBatch, EdgeTable, Graph, NodeBatch, NodeTable, Table
from graphgen_cli.text_rows import Field, join_rows
from graphgen_cli.writers.escaping import CONTROLS, Characters, Substitution
from graphgen_cli.writers.layout import Document, Format, Rows
from graphgen_cli.writers.specimens import refuse_text, specimens
from graphgen_cli.writers.values import IdText, Style, value_fields, where_present

_OPENING = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" \
xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" \
xsi:schemaLocation="http://graphml.graphdrawing.org/xmlns http://graphml.graphdrawing.org/xmlns/1.0/graphml.xsd">
"""
_KEY_TYPES = {
    ColumnType.INTEGER: "long",
    ColumnType.FLOAT: "double",
    ColumnType.BOOLEAN: "boolean",
    ColumnType.TEXT: "string",
}
# A parser turns a literal return into a line feed, and in an attribute all three into spaces.
_ENTITIES = {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    '"': "&quot;",
    "\t": "&#9;",
    "\n": "&#10;",
    "\r": "&#13;",
}
_ESCAPES = str.maketrans(_ENTITIES)
_STYLE = Style(Substitution(_ENTITIES))
_FORBIDDEN_CONTROLS = Characters("".join(char for char in CONTROLS if char not in _ENTITIES))


def _file(graph: Graph) -> list[Document]:
    refuse_text(specimens(graph, lists=False), "graphml", _outside_xml)
    refuse_text(specimens(graph, plain=False), "graphml", _noncharacter)
    # Gephi and yEd give edges a caption named `label`, which leaves only the attribute for the type.
    has_captions = any("label" in table.columns for table in graph.edge_tables)
    keys, ids = _Keys(has_captions), IdText(graph, _STYLE.escape)
    node_keys = keys.declare("node", graph.node_tables)
    edge_keys = keys.declare("edge", graph.edge_tables)
    direction = "directed" if graph.directed else "undirected"
    opening = f'{_OPENING}{"".join(keys.lines.values())}<graph id="G" edgedefault="{direction}">\n'.encode()
    nodes = [_nodes(table, node_keys, ids) for table in graph.node_tables]
    edges = [_edges(table, edge_keys, ids) for table in graph.edge_tables]
    sections: list[bytes | Rows] = [opening, *nodes, *edges, b"</graph>\n</graphml>\n"]
    return [Document("", sections, bare_nodes=lambda table: _nodes(table, node_keys, ids))]


def _outside_xml(texts: Texts) -> str | None:
    return _FORBIDDEN_CONTROLS.first_in(texts) or _noncharacter(texts)


def _noncharacter(texts: Texts) -> str | None:
    data = texts.data.tobytes()
    return next((char for char in "\ufffe\uffff" if char.encode() in data), None)


class _Keys:
    """A key's id is its name, with a number added if that is taken: nodes and edges share one set of ids."""

    def __init__(self, has_captions: bool) -> None:
        self.lines: dict[str, str] = {}
        self._add("node", "labels", ColumnType.TEXT)
        self._add("edge", "label", ColumnType.TEXT)
        if has_captions:
            self.lines["label"] = ""

    def declare(self, owner: str, tables: Sequence[Table]) -> dict[str, str]:
        """Returns each property's key id."""
        kinds: dict[str, ColumnType] = {}
        for name, kind in (column for table in tables for column in table.columns.items()):
            if (owner, name) == ("node", "labels"):
                raise InputError("graphml reserves the node property 'labels'. Rename it.")
            if kinds.setdefault(name, kind) is not kind:
                raise InputError(
                    f"graphml gives a property one type, and the {owner} property {name!r} is both "
                    f"{kinds[name].value} and {kind.value}. Rename one, or write a csv or parquet folder."
                )
        return {name: self._add(owner, name, kind) for name, kind in kinds.items()}

    def _add(self, owner: str, name: str, kind: ColumnType) -> str:
        name = name.translate(_ESCAPES)
        key, copy = name, 1
        while key in self.lines:
            copy += 1
            key = f"{name}-{copy}"
        opening = (
            f'<key id="{key}" for="{owner}" attr.name="{name}" attr.type="{_KEY_TYPES.get(kind, "string")}"'
        )
        ending = "/>" if kind in _KEY_TYPES else f"><desc>graphgen type: {kind.value}</desc></key>"
        self.lines[key] = f"{opening}{ending}\n"
        return key


def _nodes(table: NodeTable, keys: Mapping[str, str], ids: IdText) -> Rows:
    for label in table.labels:
        if ":" in label:
            raise InputError(f"graphml separates labels with ':', so it cannot hold {label!r}. Rename it.")
    labels = "".join(f":{label}" for label in table.labels).translate(_ESCAPES)
    after_id = f'"><data key="labels">{labels}</data>'.encode() if labels else b'">'

    def encode(batch: NodeBatch) -> Bytes:
        data = _data(batch.properties, table.columns, keys)
        return join_rows([b'<node id="', ids(batch.ids), after_id, *data, b"</node>\n"], len(batch))

    return Rows(table, encode)


def _edges(table: EdgeTable, keys: Mapping[str, str], ids: IdText) -> Rows:
    # APOC takes the attribute as it is, but trims the data and drops its colons. Others read only the data.
    kind = table.type.translate(_ESCAPES)
    attribute = f' label="{kind}"' if ":" in kind or kind != kind.strip() or "label" in keys else ""
    data = "" if "label" in keys else f'<data key="label">{kind}</data>'
    after_ends = f'"{attribute}>{data}'.encode()

    def encode(batch: EdgeBatch) -> Bytes:
        ends = b'<edge source="', ids(batch.sources), b'" target="', ids(batch.targets)
        data = _data(batch.properties, table.columns, keys)
        return join_rows([*ends, after_ends, *data, b"</edge>\n"], len(batch))

    return Rows(table, encode)


def _data(
    properties: Mapping[str, Column], columns: Mapping[str, ColumnType], keys: Mapping[str, str]
) -> Iterator[Field | bytes]:
    for name, kind in columns.items():
        value = value_fields(values_of(properties[name]), kind, _STYLE)
        yield from where_present(
            properties[name], [f'<data key="{keys[name]}">'.encode(), *value, b"</data>"]
        )


FORMAT = Format("graphml", file=_file)
