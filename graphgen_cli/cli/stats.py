"""`graphgen stats`."""

import json
import shutil
import sys
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import click

import graphgen_cli as api
from graphgen_cli.analysis.statistics import Blocks, Degrees, Statistics
from graphgen_cli.cli import options
from graphgen_cli.cli.command import SectionedCommand
from graphgen_cli.cli.report import make_reporter
from graphgen_cli.cli.source import reads_a_database, source_graph
from graphgen_cli.errors import InputError

_NAME_WIDTH, _LONGEST_BAR, _MOST_BLOCKS_SHOWN = 15, 50, 8


@click.command(
    cls=SectionedCommand,
    params=[*options.source_options(), *options.credential_options(), *options.run_options()],
)
@click.pass_context
def stats(ctx: click.Context, /, **values: Any) -> None:
    """Measure a graph from any source."""
    if not reads_a_database(values) and (unused := options.first_given(ctx, options.credential_options())):
        raise InputError(f"{unused} is for Neo4j. Name the server with --from, or remove it.")
    with make_reporter(values["quiet"]) as reporter:
        graph = source_graph(ctx, reporter)
        figures = api.stats(graph, workers=values["workers"], progress=reporter)
    if values["as_json"]:
        click.echo(json.dumps(asdict(figures) | {"warnings": graph.warnings}))
    else:
        click.echo("\n".join(_line(name, text) for name, text in _rows(figures)))


def _line(name: str, text: str) -> str:
    """On a narrow terminal, each figure of a long row gets a line."""
    if sys.stdout.isatty() and _NAME_WIDTH + len(text) > shutil.get_terminal_size().columns:
        text = text.replace("; ", "\n" + " " * _NAME_WIDTH)
    return f"{name:<{_NAME_WIDTH}}{text}".rstrip()


def _rows(figures: Statistics) -> Iterator[tuple[str, str]]:
    yield "nodes", f"{figures.nodes:,}"
    yield from _counts(figures.labels)
    yield "edges", f"{figures.edges:,}, {'directed' if figures.directed else 'undirected'}"
    yield from _counts(figures.types)
    if figures.seed is not None:
        yield "seed", str(figures.seed)
    yield "density", f"{figures.density:.4g}"
    yield "loops", f"{figures.loops:,}"
    yield "repeats", f"{figures.repeats:,}"
    parts, close = figures.components, figures.clustering
    yield "components", f"{parts.count:,}; largest {parts.largest:,}; isolated nodes {parts.isolated_nodes:,}"
    text = (
        f"average {close.average:.4g}; transitivity {close.transitivity:.4g}; triangles {close.triangles:,}"
    )
    yield "clustering", text + " (estimated)" * close.estimated
    yield "assortativity", "undefined" if figures.assortativity is None else f"{figures.assortativity:.4g}"
    if figures.blocks:
        yield from _blocks(figures.blocks)
    for name, own in (
        ("in-degree", figures.in_degree),
        ("out-degree", figures.out_degree),
        ("degree", figures.degree),
    ):
        if own:
            yield name, f"min {own.min:,}; median {own.median:,.10g}; mean {own.mean:,.2f}; max {own.max:,}"
    yield from _histogram(figures.degree)


def _counts(counts: Mapping[str, int]) -> Iterator[tuple[str, str]]:
    width = max((len(f"{count:,}") for count in counts.values()), default=0)
    return (("", f"{count:>{width},}  {name}") for name, count in counts.items())


def _blocks(blocks: Blocks) -> Iterator[tuple[str, str]]:
    yield (
        "blocks",
        (
            f"{blocks.count:,} by {blocks.property}; edges within {blocks.edges_within:,}; between "
            f"{blocks.edges_between:,}"
        ),
    )
    if blocks.values and blocks.edges and blocks.count <= _MOST_BLOCKS_SHOWN:
        names = [f"[{value}]" for value in blocks.values]
        rows = [
            ["", *names],
            *([name, *(f"{n:,}" for n in row)] for name, row in zip(names, blocks.edges, strict=True)),
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield from (("", "  ".join(map(str.rjust, row, widths))) for row in rows)


def _histogram(degrees: Degrees) -> Iterator[tuple[str, str]]:
    most = max((count for _, _, count in degrees.histogram), default=0)
    width = len(f"{most:,}")
    room = max(10, min(_LONGEST_BAR, shutil.get_terminal_size().columns - _NAME_WIDTH - width - 2))
    mark = "█" if "utf" in (getattr(sys.stdout, "encoding", None) or "").lower() else "#"
    for least, greatest, count in degrees.histogram:
        span = str(least) if least == greatest else f"{least}-{greatest}"
        yield f"{span:>{_NAME_WIDTH - 2}}  ", f"{count:>{width},} {mark * -(-count * room // most)}"
