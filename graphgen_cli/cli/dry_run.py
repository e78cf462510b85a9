"""`graphgen --dry-run`."""

import json
from dataclasses import asdict
from typing import Any

import click

from graphgen_cli.api.estimating import Estimate, estimate
from graphgen_cli.api.graph import Graph
from graphgen_cli.cli.report import Reporter
from graphgen_cli.cli.server import named_server
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.machine import describe_bytes

_BASES = {
    "whole": "the whole graph, generated in memory",
    "sample": "a sample of the graph; dense nodes as if edges fell at random",
    "none": "the counts alone, as if edges fell at random: the graph is too large to sample",
}


def dry_run(graph: Graph, values: dict[str, Any]) -> None:
    worker_count(values["workers"])
    settings = {name: values[name] for name in ("format", "csv_safe", "bare")}
    server = named_server(values) if values["uri"] is not None or values["load"] else None
    result = estimate(graph, values["output"], **settings, server=server)
    if values["as_json"]:
        click.echo(json.dumps(asdict(result)))
    else:
        click.echo("\n".join(f"{name:<13}{text}" for name, text in _rows(result).items()))
    for warning in result.warnings:
        Reporter().warn(warning)


def _rows(result: Estimate) -> dict[str, str]:
    direction = "directed" if result.directed else "undirected"
    rows = {
        "nodes": f"{result.nodes:,} (exact)",
        "edges": f"{result.edges:,} ({'exact' if result.exact else 'expected'}), {direction}",
        "seed": "none needed" if result.seed is None else str(result.seed),
    }
    if result.file_bytes is not None:
        kind = f"{result.format}, gzip" if result.compressed else result.format
        rows["file size"] = f"about {describe_bytes(result.file_bytes)} ({kind})"
    rows["memory"] = f"up to about {describe_bytes(result.memory_bytes)}"
    rows["Neo4j store"] = f"about {describe_bytes(result.store_bytes)}, without indexes and logs"
    if parts := [f"{name} {describe_bytes(size)}" for name, size in result.record_bytes.items() if size]:
        rows["  records"] = f"{describe_bytes(sum(result.record_bytes.values()))}: {', '.join(parts)}"
    if reserved := result.store_bytes - sum(result.record_bytes.values()):
        rows["  reserved"] = f"{describe_bytes(reserved)}, which Neo4j sets aside on Linux for growth"
    rows["dense nodes"] = f"{result.dense_nodes:,}, with {result.relationship_groups:,} relationship groups"
    return rows | {"based on": _BASES[result.basis]}
