"""GraphML, with labels and types where APOC looks for them."""

from collections.abc import Iterator, Mapping, Sequence

from graphgen_cli.columns import Array, ColumnType
from graphgen_cli.errors import InputError
from graphgen_cli.graph import EdgeBatch, EdgeTable, Graph, NodeBatch, NodeTable
from graphgen_cli.writers.layout import Document, Format, Rows
from graphgen_cli.writers.text import Bytes, Field, Integers, join_rows
from graphgen_cli.writers.values import value_fields

_OPENING = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" \
xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" \
xsi:schemaLocation="http://graphml.graphdrawing.org/xmlns http://graphml.graphdrawing.org/xmlns/1.0/graphml.xsd">
"""
_KEY_TYPES = {ColumnType.INTEGER: "long", ColumnType.FLOAT: "double"}
_NARROW_TO_WIDE = ("long", "double", "string")
_LABEL_KEYS = {"node": "labels", "edge": "label"}
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})


def _file(graph: Graph) -> list[Document]:
    keys = _Keys()
    node_keys = keys.declare("node", graph.node_tables)
    edge_keys = keys.declare("edge", graph.edge_tables)
    direction = "directed" if graph.directed else "undirected"
    opening = f'{_OPENING}{"".join(keys.lines.values())}<graph id="G" edgedefault="{direction}">\n'.encode()
    nodes = [_nodes(table, node_keys) for table in graph.node_tables]
    edges = [_edges(table, edge_keys) for table in graph.edge_tables]
    return [Document("", [opening, *nodes, *edges, b"</graph>\n</graphml>\n"])]


class _Keys:
    """A key's id is its name, with a number added if that is taken: nodes and edges share one set of ids."""

    def __init__(self) -> None:
        self.lines: dict[str, str] = {}
        for owner, name in _LABEL_KEYS.items():
            self._add(owner, name, "string")

    def declare(self, owner: str, tables: Sequence[NodeTable | EdgeTable]) -> dict[str, str]:
        """Returns each property's key id."""
        kinds: dict[str, str] = {}
        for table in tables:
            for name, column_type in table.columns.items():
                if name == _LABEL_KEYS[owner]:
                    raise InputError(f"graphml reserves the {owner} property {name!r}. Rename it.")
                kind = _KEY_TYPES.get(column_type, "string")
                # Tables may disagree on a property's type, and one key must hold them all.
                kinds[name] = max(kinds.get(name, kind), kind, key=_NARROW_TO_WIDE.index)
        return {name: self._add(owner, name, kind) for name, kind in kinds.items()}

    def _add(self, owner: str, name: str, kind: str) -> str:
        name = name.translate(_ESCAPES)
        key, copy = name, 1
        while key in self.lines:
            copy += 1
            key = f"{name}-{copy}"
        self.lines[key] = f'<key id="{key}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n'
        return key


def _nodes(table: NodeTable, keys: Mapping[str, str]) -> Rows:
    for label in table.labels:
        if ":" in label:
            raise InputError(f"graphml separates labels with ':', so it cannot hold {label!r}. Rename it.")
    labels = "".join(f":{label}" for label in table.labels).translate(_ESCAPES)
    after_id = f'"><data key="labels">{labels}</data>'.encode() if labels else b'">'

    def encode(batch: NodeBatch) -> Bytes:
        data = _data(batch.properties, table.columns, keys)
        return join_rows([b'<node id="', Integers(batch.ids), after_id, *data, b"</node>\n"], len(batch))

    return Rows(table, encode)


def _edges(table: EdgeTable, keys: Mapping[str, str]) -> Rows:
    # APOC takes the attribute as it is, but trims the data and drops its colons. Others read only the data.
    kind = table.type.translate(_ESCAPES)
    attribute = f' label="{kind}"' if ":" in kind or kind != kind.strip() else ""
    after_ends = f'"{attribute}><data key="label">{kind}</data>'.encode()

    def encode(batch: EdgeBatch) -> Bytes:
        ends = b'<edge source="', Integers(batch.sources), b'" target="', Integers(batch.targets)
        data = _data(batch.properties, table.columns, keys)
        return join_rows([*ends, after_ends, *data, b"</edge>\n"], len(batch))

    return Rows(table, encode)


def _data(
    properties: Mapping[str, Array], columns: Mapping[str, ColumnType], keys: Mapping[str, str]
) -> Iterator[Field | bytes]:
    for name, kind in columns.items():
        yield f'<data key="{keys[name]}">'.encode()
        yield from value_fields(properties[name], kind)
        yield b"</data>"


GRAPHML = Format("graphml", (".graphml",), file=_file)
