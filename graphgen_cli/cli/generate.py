"""`graphgen` with no subcommand."""

from dataclasses import asdict
from functools import partial
from typing import Any

import click

from graphgen_cli import api
from graphgen_cli.cli import options
from graphgen_cli.cli.report import Reporter, make_reporter
from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph
from graphgen_cli.writers.target import is_stdout


def generate(ctx: click.Context, values: dict[str, Any]) -> None:
    loading = values["uri"] is not None or values["load"]
    _check_destination(ctx, loading)
    graph = source_graph(ctx, values)
    if values["dry_run"]:
        from graphgen_cli.cli.dry_run import dry_run

        dry_run(graph, values)
        return

    output = "-" if values["output"] is None else values["output"]
    to_stdout = not loading and is_stdout(output)
    if values["as_json"] and to_stdout:
        raise InputError("--json prints on stdout, where the graph would go too. Add -o FILE or --uri.")
    with make_reporter(values["quiet"], to_stdout) as reporter:
        for warning in graph.warnings:
            reporter.warn(warning)
        if loading:
            summary = _load(graph, values, reporter)
        else:
            settings = {name: values[name] for name in ("format", "csv_safe", "workers")}
            summary = api.write(graph, output, **settings, progress=reporter)
        show_summary(summary, graph, reporter, values["as_json"])


def source_graph(ctx: click.Context, values: dict[str, Any]) -> Graph:
    of_model = [*options.model_options(), *options.decoration_options()]
    if values["schema"] is not None:
        if unused := options.first_given(ctx, of_model):
            raise InputError(
                f"{unused} does not go with --schema, which describes the whole graph. Remove one."
            )
        return api.from_schema(**options.take(values, options.schema_options()), seed=values["seed"])
    if values["model"] is None:
        raise InputError(
            "name a model with --model, as in `--model ba -n 1000 -m 3`, or a schema with --schema. "
            "`graphgen models` and `graphgen schemas` list them."
        )
    if unused := options.first_given(ctx, options.schema_options()):
        raise InputError(f"{unused} is for --schema. Remove it, and size the model with its own options.")
    return api.generate(**options.take(values, of_model), seed=values["seed"])


def show_summary(summary: api.Summary, graph: Graph, reporter: Reporter, as_json: bool) -> None:
    reporter.pause()
    reporter.note(_describe(summary))
    dropped = 0 if graph.draws is None else graph.draws - summary.edges
    if graph.draws is not None:
        reporter.note(f"Dropped {dropped:,} of {graph.draws:,} draws as loops or repeats.")
    if as_json:
        import json

        warnings = [*graph.warnings, *summary.warnings]
        click.echo(json.dumps(asdict(summary) | {"dropped": dropped, "warnings": warnings}))


def _load(graph: Graph, values: dict[str, Any], reporter: Reporter) -> api.Summary:
    from graphgen_cli.api.loading import load
    from graphgen_cli.cli.server import named_server

    settings = options.take(values, options.load_options())
    server = partial(named_server, values, reporter)
    return load(graph, server, **settings, workers=values["workers"], wait=values["wait"], progress=reporter)


def _check_destination(ctx: click.Context, loading: bool) -> None:
    if loading:
        if unused := options.first_given(ctx, options.file_options()):
            raise InputError(
                f"{unused} is for files, and this run loads Neo4j. Run once for each, with one --seed."
            )
    elif unused := options.first_given(ctx, options.connection_options() + options.load_options()):
        raise InputError(f"{unused} is for Neo4j, and no server is named. Add --uri or --load, or remove it.")


def _describe(summary: api.Summary) -> str:
    direction = "directed" if summary.directed else "undirected"
    counts = f"{summary.nodes:,} nodes and {summary.edges:,} {direction} edges"
    place = (
        f"dataset {summary.dataset!r} at {summary.destination}" if summary.dataset else summary.destination
    )
    if summary.action == "unchanged":
        return f"Nothing to do: {place} already holds {counts} (seed {summary.seed})."
    done = f"Wrote {counts} to" if summary.action == "written" else f"Loaded {counts} into"
    text = f"{done} {place} in {summary.seconds:.2f} s (seed {summary.seed})."
    if summary.left_out:
        text += f"\nThis output leaves out {', '.join(summary.left_out)}; a .csv or .graphml file keeps them."
    return text
