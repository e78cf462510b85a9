"""What a run would make and need, found without writing anything or contacting a server."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

from graphgen_cli import graph as core
from graphgen_cli.api.arguments import checked
from graphgen_cli.api.graph import Graph, core_of
from graphgen_cli.api.server import Server, as_server
from graphgen_cli.database.address import parse_address
from graphgen_cli.database.aura import broken_free_limits
from graphgen_cli.database.connection import LOCAL_URI
from graphgen_cli.database.dense_nodes import count_dense_nodes, guess_dense_nodes
from graphgen_cli.database.store_size import broken_limits, estimate_store
from graphgen_cli.errors import InputError
from graphgen_cli.execution.sampling import Sampler
from graphgen_cli.machine import WORKING_BYTES, require_memory, usable_memory
from graphgen_cli.writers.output import documents_for
from graphgen_cli.writers.registry import FORMATS, load_format
from graphgen_cli.writers.sizing import estimate_bytes
from graphgen_cli.writers.target import Kind, Target, resolve_target

# Up to these sizes, generating the graph takes about a second.
_MAX_REPLAYED_ROWS = 25_000_000
_MAX_STATE_BYTES = 256 << 20
_LOADER_BYTES, _LOADER_BYTES_PER_NODE = 150 << 20, 8


@dataclass(frozen=True)
class Estimate:
    """What `--dry-run --json` prints."""

    nodes: int
    edges: int
    exact: bool
    """False where `edges` is the expected number."""
    directed: bool
    seed: int | None
    seconds: float
    basis: str
    """How much was generated: "whole", "sample" or "none"."""
    format: str | None
    compressed: bool
    file_bytes: int | None
    memory_bytes: int
    store_bytes: int
    """The store's files, with the space that Neo4j reserves ahead in them."""
    record_bytes: dict[str, int]
    dense_nodes: int
    relationship_groups: int
    warnings: tuple[str, ...]


@checked
def estimate(
    graph: Graph,
    output: str | os.PathLike[str] | None = None,
    *,
    format: str | None = None,
    csv_safe: bool = False,
    server: Server | str | None = None,
    bare: bool = False,
) -> Estimate:
    """A dry run of a load into `server`, which is not contacted, or else of a write to `output`."""
    if server is not None and (output is not None or format is not None):
        raise InputError("an estimate is for a file or for a server. Remove one.")
    uri, path = (
        None if server is None else as_server(server).uri,
        None if output is None else os.fspath(output),
    )
    return _estimate(core_of(graph), path, format, csv_safe, uri, bare)


def _estimate(
    graph: core.Graph, output: str | None, format: str | None, csv_safe: bool, uri: str | None, bare: bool
) -> Estimate:
    started = time.perf_counter()
    target = _target(output, format, csv_safe) if uri is None else None
    documents = documents_for(graph, target) if target else ()
    # A dataset adds a label to each node, and one node as its record.
    dataset_extras = int(uri is not None and not bare)
    warnings = [*graph.warnings, *(target.format.warnings(graph) if target else ())]
    if uri is not None and uri != LOCAL_URI:
        counts = graph.node_count + dataset_extras, graph.expected_edge_count
        warnings += broken_free_limits(parse_address(uri), *counts)
    held = graph.state_bytes + (0 if target else _LOADER_BYTES_PER_NODE * graph.node_count)
    try:
        require_memory(held)
    except InputError as refusal:
        warnings.append(str(refusal))

    sampler = _sampler(graph)
    density = count_dense_nodes(graph) if sampler.can_replay else guess_dense_nodes(graph)
    store = estimate_store(graph, density, sampler, dataset_extras)
    sampled = all(map(sampler.can_read, graph.edge_tables))
    return Estimate(
        nodes=graph.node_count,
        edges=graph.expected_edge_count,
        exact=all(table.exact for table in graph.edge_tables),
        directed=graph.directed,
        seed=graph.seed,
        basis="whole" if sampler.can_replay else "sample" if sampled else "none",
        format=target.format.name if target else None,
        compressed=bool(target and target.compressed),
        file_bytes=estimate_bytes(documents, target.compressed, sampler) if target else None,
        memory_bytes=held + (WORKING_BYTES if target else _LOADER_BYTES),
        store_bytes=store.file_bytes,
        record_bytes=store.record_bytes,
        dense_nodes=density.nodes,
        relationship_groups=density.groups,
        warnings=(*warnings, *broken_limits(graph, store)),
        seconds=time.perf_counter() - started,
    )


def _target(output: str | None, format_name: str | None, csv_safe: bool) -> Target:
    chosen = load_format(name) if (name := (format_name or "").lower()) in FORMATS else None
    if output is None and chosen and chosen.file is None and not csv_safe:
        return Target(Path(), Kind.FOLDER, chosen, compressed=False)
    return resolve_target("-" if output is None else output, format_name, csv_safe)


def _sampler(graph: core.Graph) -> Sampler:
    can_hold_state = graph.state_bytes <= min(_MAX_STATE_BYTES, usable_memory() // 2)
    is_small = graph.node_count + graph.expected_edge_count <= _MAX_REPLAYED_ROWS
    return Sampler(graph.node_count, can_hold_state and is_small, can_hold_state)
