"""From a source to a destination: `graphgen` with no subcommand, and the rest of `graphgen sample`."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import click

import graphgen_cli as api
from graphgen_cli.api.graph import Graph
from graphgen_cli.api.summary import Summary
from graphgen_cli.api.writing import check_sharing
from graphgen_cli.cli import options
from graphgen_cli.cli.report import Reporter, make_reporter
from graphgen_cli.cli.source import reads_a_database, source_graph
from graphgen_cli.cli.summary import show_summary
from graphgen_cli.errors import InputError
from graphgen_cli.progress import Progress
from graphgen_cli.writers.target import is_stdout, resolve_target

Transform = Callable[[Graph, Progress], tuple[Graph, dict[str, Any]]]
"""Gives another graph, and what to add to the summary."""


def generate(ctx: click.Context, transform: Transform = lambda graph, progress: (graph, {})) -> None:
    values = ctx.params
    loading = values["uri"] is not None or values["load"]
    _check_destination(ctx, loading)
    output = "-" if values["output"] is None else values["output"]
    to_stdout = not loading and is_stdout(output)
    if not values["dry_run"]:
        if values["as_json"] and to_stdout:
            raise InputError("--json prints on stdout, where the graph would go too. Add -o FILE or --uri.")
        if not loading and values["source"] is not None:
            # Before a read that may take long.
            resolve_target(
                output, values["format"], values["csv_safe"], bool(values["part"] or values["scheduler"])
            )

    started = time.perf_counter()
    with make_reporter(values["quiet"], to_stdout) as reporter:
        graph, facts = transform(source_graph(ctx, reporter), reporter)
        if values["dry_run"]:
            from graphgen_cli.cli.dry_run import dry_run

            reporter.pause()
            dry_run(graph, values)
            return
        preparing = time.perf_counter() - started
        summary = _load(graph, values, reporter) if loading else _write(graph, output, values, reporter)
        show_summary(
            replace(summary, seconds=preparing + summary.seconds), reporter, values["as_json"], facts
        )


def _write(graph: Graph, output: str, values: dict[str, Any], reporter: Reporter) -> Summary:
    settings = {
        name: values[name] for name in ("format", "csv_safe", "part", "scheduler", "parts", "workers")
    }
    return api.write(graph, output, **settings, progress=reporter)


def _load(graph: Graph, values: dict[str, Any], reporter: Reporter) -> Summary:
    from graphgen_cli.cli.server import import_driver, named_server

    import_driver()
    settings = options.take(values, options.load_options())
    return api.load(graph, named_server(values), **settings, workers=values["workers"], progress=reporter)


def _check_destination(ctx: click.Context, loading: bool) -> None:
    if loading:
        if unused := options.first_given(ctx, options.file_options()):
            raise InputError(
                f"{unused} is for files, and this run loads Neo4j. Run once for each, with one --seed."
            )
        return
    check_sharing(ctx.params["part"], ctx.params["scheduler"], ctx.params["parts"])
    if ctx.params["dry_run"] and (ctx.params["part"] is not None or ctx.params["scheduler"] is not None):
        raise InputError("--dry-run estimates the whole graph. Remove --part or --scheduler.")
    credentials = [] if reads_a_database(ctx.params) else options.credential_options()
    if unused := options.first_given(ctx, credentials + options.load_options()):
        raise InputError(f"{unused} is for Neo4j, and no server is named. Add --uri or --load, or remove it.")
