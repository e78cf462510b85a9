"""Look inside a Graph, or build one by hand."""

import hashlib

import networkx as nx
import numpy as np

from graphgen_cli.columns import ColumnType, column_of
from graphgen_cli.execution.threads import in_order
from graphgen_cli.graph import Batches, EdgeBatch, EdgeTable, Graph, NodeBatch, NodeTable
from tests.core import generate

_LAYOUTS = {
    ColumnType.INTEGER: (np.int64, 1),
    ColumnType.FLOAT: (np.float64, 1),
    ColumnType.FLOAT_LIST: (np.float64, 2),
}


def edge_array(graph):
    """One row of (source, target) an edge, in the order written."""
    return _ends([batch for table in graph.edge_tables for batch in table.batches])


def edge_list(graph):
    return list(map(tuple, edge_array(graph).tolist()))


def canonical(edges, directed):
    """A hashable form in which equal graphs are equal. A repeated edge stays repeated."""
    return tuple(sorted((u, v) if directed or u < v else (v, u) for u, v in edges))


def sample_graphs(model, count, **options):
    """The model's graph for each of the first `count` seeds, in canonical form."""
    graphs = (generate(model, seed=seed, **options) for seed in range(count))
    return [canonical(edge_list(graph), graph.directed) for graph in graphs]


def degrees(edges, node_count):
    return np.bincount(np.asarray(edges, np.int64).reshape(-1), minlength=node_count)


def to_networkx(graph):
    result = nx.DiGraph() if graph.directed else nx.Graph()
    result.add_nodes_from(range(graph.node_count))
    result.add_edges_from(edge_list(graph))
    return result


def node_values(graph, name):
    """One property of every node, in the order of the ids."""
    return _values(graph.node_tables, name)


def edge_values(graph, name):
    """One property of every edge, in the order of `edge_array`."""
    return _values(graph.edge_tables, name)


def assert_simple(edges, node_count, directed, *, self_loops=False, parallel_edges=False):
    """Every id is in range, and there is no loop and no repeated edge, unless those are allowed."""
    assert ((edges >= 0) & (edges < node_count)).all(), "an id is out of range"
    assert self_loops or (edges[:, 0] != edges[:, 1]).all(), "there is a loop"
    if not parallel_edges:
        pairs = edges if directed else np.sort(edges, axis=1)
        ordered = pairs[np.lexsort(pairs.T)]
        assert (ordered[1:] != ordered[:-1]).any(axis=1).all(), "an edge is repeated"


def assert_sound_batch(batch, table):
    """Its ids are 64-bit, and its properties have the declared names, types and shapes."""
    for ids in _id_columns(batch):
        assert (ids.dtype, ids.shape) == (np.int64, (len(batch),))
    assert set(batch.properties) == set(table.columns), "the properties are not those declared"
    for name, column in batch.properties.items():
        assert (column.dtype, column.ndim) == _LAYOUTS[table.columns[name]], f"{name} has another type"
        assert len(column) == len(batch), f"{name} has another length"
        assert np.isfinite(column).all(), f"{name} is not finite"


def assert_keeps_promises(graph):
    """What every generated graph says of itself is true. Returns its edges."""
    node_batches = [batch for table in graph.node_tables for batch in _sound_batches(table)]
    ids = np.concatenate([np.empty(0, np.int64), *(batch.ids for batch in node_batches)])
    assert np.array_equal(ids, np.arange(graph.node_count)), "the nodes are not 0..n-1"
    edges = _ends([batch for table in graph.edge_tables for batch in _sound_batches(table)])
    allowed = {"self_loops": graph.may_have_self_loops, "parallel_edges": graph.may_have_parallel_edges}
    assert_simple(edges, graph.node_count, graph.directed, **allowed)
    if all(table.exact for table in graph.edge_tables):
        assert len(edges) == graph.expected_edge_count
    if graph.draws is not None:
        assert len(edges) <= graph.draws, "there are more edges than draws"
    if not graph.may_have_isolated_nodes:
        assert degrees(edges, graph.node_count).all(), "a node is isolated"
    return edges


def batch_digest(batch):
    columns = [*_id_columns(batch), *batch.properties.values()]
    parts = (c.tobytes() if isinstance(c, np.ndarray) else ascii(c.tolist()).encode() for c in columns)
    return hashlib.sha256(b"".join(parts)).hexdigest()


def digests(graph, workers=1):
    """A hash of every batch of nodes and of edges, properties included."""
    tables = (*graph.node_tables, *graph.edge_tables)
    return [batch_digest(batch) for t in tables for batch in in_order(t.batches.tasks_from(0), workers)]


def node_table(ids, properties=None, *, batch_rows=2, **fields):
    """`properties` maps each name to its values. `fields` are further fields of NodeTable."""
    arrays, columns = _columns(properties)
    batches = [
        NodeBatch(np.array(ids[rows], np.int64), {name: array[rows] for name, array in arrays.items()})
        for rows in _slices(len(ids), batch_rows)
    ]
    return NodeTable(ids, Batches.independent(len(batches), batches.__getitem__), **columns, **fields)


def edge_table(edges, properties=None, *, batch_rows=2, **fields):
    ends, (arrays, columns) = np.array(edges, np.int64).reshape(-1, 2), _columns(properties)
    batches = [
        EdgeBatch(ends[rows, 0], ends[rows, 1], {name: array[rows] for name, array in arrays.items()})
        for rows in _slices(len(ends), batch_rows)
    ]
    return EdgeTable(len(ends), Batches.independent(len(batches), batches.__getitem__), **columns, **fields)


def graph_of(nodes, edges, directed=True):
    return Graph((nodes,), (edges,), directed)


def failing_graph(error):
    """Raises `error` at its second batch of edges, once something has been written."""

    def batch(index):
        if index:
            raise error
        return EdgeBatch(np.array([0]), np.array([1]))

    return graph_of(NodeTable.plain(2), EdgeTable(2, Batches.independent(2, batch)))


def _ends(batches):
    rows = [np.column_stack([batch.sources, batch.targets]) for batch in batches]
    return np.concatenate([np.empty((0, 2), np.int64), *rows])


def _id_columns(batch):
    return [batch.ids] if isinstance(batch, NodeBatch) else [batch.sources, batch.targets]


def _values(tables, name):
    columns = [batch.properties[name] for table in tables for batch in table.batches]
    return np.concatenate(columns) if columns else np.empty(0)


def _sound_batches(table):
    batches = list(table.batches)
    assert len(batches) == table.batches.count, "the number of batches is not the one declared"
    for batch in batches:
        assert_sound_batch(batch, table)
    return batches


def _slices(count, size):
    return [slice(start, start + size) for start in range(0, count, size)]


def _columns(properties):
    """Numbers tell their own type. Other values come as (type, list)."""
    kinds = {("i", 1): ColumnType.INTEGER, ("f", 1): ColumnType.FLOAT, ("f", 2): ColumnType.FLOAT_LIST}
    columns, types = {}, {}
    for name, values in (properties or {}).items():
        if isinstance(values, tuple):
            types[name], columns[name] = values[0], column_of(values[1], values[0])
        else:
            columns[name] = array = np.array(values)
            types[name] = kinds[array.dtype.kind, array.ndim]
    return columns, {"columns": types, "specimens": columns}


def listed(table, name):
    """One property of a table's rows, as Python values."""
    return [value for batch in table.batches for value in batch.properties[name].tolist()]


def records(graph):
    """Nodes as (id, labels, properties) and edges as (source, type, target, properties), with no None."""
    ids = range(graph.node_count) if graph.given_ids is None else graph.given_ids.tolist()
    nodes, edges = [], []
    for table in graph.tables:
        for batch in table.batches:
            columns = {name: batch.properties[name].tolist() for name in table.columns}
            for row, keys in enumerate(zip(*(column.tolist() for column in batch.keys), strict=True)):
                values = {name: column[row] for name, column in columns.items() if column[row] is not None}
                if len(keys) == 1:
                    nodes.append((ids[keys[0]], sorted(table.labels), values))
                else:
                    edges.append((ids[keys[0]], table.type, ids[keys[1]], values))
    return nodes, edges
