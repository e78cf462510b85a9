"""`--node-property` and `--edge-property`: the same generators on every table of a graph."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph, Table
from graphgen_cli.names import check_name, several
from graphgen_cli.properties.binding import NodeProperties, Property, PropertyError, RowCount, bind
from graphgen_cli.properties.generators import Files, Generator, read_generator, spellings
from graphgen_cli.properties.syntax import GeneratorError, one_line
from graphgen_cli.properties.tables import with_edge_properties, with_node_properties
from graphgen_cli.randomness.streams import Stream
from graphgen_cli.recipes import FILES

Given = Mapping[str, str] | Iterable[str | Sequence[str]]
"""Generators by name, as pairs, or as NAME=GENERATOR."""

_NODES, _EDGES = "--node-property", "--edge-property"


def with_properties(graph: Graph, seed: int, of_nodes: Given, of_edges: Given) -> Graph:
    files = Files(paths=dict(graph.recipe.get(FILES, {})))
    node_generators = _read(of_nodes, _NODES, graph.node_tables, files)
    edge_generators = _read(of_edges, _EDGES, graph.edge_tables, files)
    if "id" in node_generators:
        raise InputError(f"{_NODES} id: every node has an id already. Choose another name.")
    stream = Stream.from_seed(seed)
    nodes = NodeProperties(_bind(node_generators, _NODES, stream, RowCount(graph.node_count), None))
    edges = _bind(edge_generators, _EDGES, stream, RowCount.of_edges(graph), (nodes, nodes))

    edge_tables, batches_before, edges_before = [], 0, 0
    for table in graph.edge_tables:
        edge_tables.append(with_edge_properties(table, edges, batches_before, edges_before))
        batches_before, edges_before = batches_before + table.batches.count, edges_before + table.count
    added = {
        "node_properties": spellings(node_generators),
        "edge_properties": spellings(edge_generators),
        FILES: files.paths,
    }
    return replace(
        graph,
        node_tables=tuple(with_node_properties(table, nodes) for table in graph.node_tables),
        edge_tables=tuple(edge_tables),
        warnings=(*graph.warnings, *files.warnings),
        recipe={**graph.recipe, **{key: value for key, value in added.items() if value}},
    )


def _read(given: Given, option: str, tables: Sequence[Table], files: Files) -> dict[str, Generator]:
    generators: dict[str, Generator] = {}
    for entry in given.items() if isinstance(given, Mapping) else several(given):
        name, source = _split(entry, option) if isinstance(entry, str) else entry
        check_name(name, option)
        if not isinstance(source, str):
            raise InputError(
                f"{option} {name} needs a generator as text, such as 'fixed(1)', got {source!r:.60}."
            )
        if name in generators:
            raise InputError(f"{option} gives {name!r} twice. Remove one.")
        if any(name in table.columns for table in tables):
            raise InputError(f"{option} {name}: the graph has that property already. Choose another name.")
        try:
            generators[name] = read_generator(source, files)
        except GeneratorError as error:
            raise InputError(one_line(f"{option} {name}: {error}")) from None
    return generators


def _split(entry: str, option: str) -> tuple[str, str]:
    name, equals, source = entry.partition("=")
    if not equals or name.count("(") > name.count(")"):
        raise InputError(f"{option} needs NAME=GENERATOR, such as 'age=integer(18, 90)', got {entry!r:.60}.")
    return name.strip(), source


def _bind(
    generators: Mapping[str, Generator],
    option: str,
    stream: Stream,
    count: RowCount,
    ends: tuple[NodeProperties, NodeProperties] | None,
) -> dict[str, Property]:
    try:
        return bind(generators, stream.child(option), count, ends)
    except PropertyError as error:
        raise InputError(one_line(f"{option} {error.name}: {error}")) from None
