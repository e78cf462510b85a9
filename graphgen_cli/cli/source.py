"""From the options that describe a graph to that graph."""

from typing import Any

import click

import graphgen_cli as api
from graphgen_cli.api.generating import growing_model
from graphgen_cli.api.graph import Graph
from graphgen_cli.cli import options
from graphgen_cli.cli.command import own_model_options
from graphgen_cli.cli.report import Reporter
from graphgen_cli.errors import InputError


def source_graph(ctx: click.Context, reporter: Reporter) -> Graph:
    values = ctx.params
    if values["source"] is None and (unused := options.first_given(ctx, options.reading_options())):
        raise InputError(f"{unused} is for --from. Add that, or remove it.")
    if values["schema"] is None and (unused := options.first_given(ctx, options.schema_options())):
        raise InputError(f"{unused} is for --schema. Remove it, and size a model with its own options.")
    if values["source"] is not None and values["schema"] is None:
        return _from_source(ctx, reporter)
    graph = _generated(ctx)
    if values["only_labels"] or values["only_types"]:
        return api.only(
            graph, labels=values["only_labels"], types=values["only_types"], workers=values["workers"]
        )
    return graph


def reads_a_database(values: dict[str, Any]) -> bool:
    if values["source"] is None:
        return False
    from graphgen_cli.api.reading import is_database

    return is_database(values["source"])


def read_source(ctx: click.Context, reporter: Reporter, destination: str | None) -> Graph:
    """`destination` is the server that the connection options are for, if the run has one."""
    from graphgen_cli.cli.server import source_server

    values, source = ctx.params, ctx.params["source"]
    if reads_a_database(values):
        source = source_server(values, destination)
    elif unused := options.first_given(ctx, options.source_server_options()):
        raise InputError(f"{unused} is for a database, and --from names a file. Remove it.")
    settings = options.take(values, [*options.layout_options(), *options.filter_options()])
    run: dict[str, Any] = {name: values.get(name) for name in ("directed", "workers")}
    settings["format"] = settings.pop("from_format")
    return api.read(source, **settings, **run, progress=reporter)


def _generated(ctx: click.Context) -> Graph:
    values = ctx.params
    of_model = [*options.model_options(), *own_model_options(ctx), *options.decoration_options()]
    if values["schema"] is not None:
        if unused := options.first_given(ctx, [*of_model, *options.reading_options()]):
            raise InputError(
                f"{unused} does not go with --schema, which describes the whole graph. Remove one."
            )
        return api.from_schema(**options.take(values, options.schema_options()), seed=values["seed"])
    if values["model"] is None:
        raise InputError(
            "name a model with --model, as in `--model ba -n 1000 -m 3`, a schema with --schema, or a "
            "file with --from. `graphgen models` and `graphgen schemas` list the first two."
        )
    return api.generate(**options.take(values, of_model), seed=values["seed"])


def _from_source(ctx: click.Context, reporter: Reporter) -> Graph:
    values = ctx.params
    of_model = [
        option for option in options.model_options() if option.name not in ("model", "directed", "dag")
    ]
    of_model += own_model_options(ctx)
    if values["model"] is not None:
        growing_model(values["model"])
    elif unused := options.first_given(ctx, of_model):
        raise InputError(
            f"{unused} is for a model, and --from reads a graph. Remove it, or add --model ba to grow it."
        )
    loads = values.get("uri") is not None or values.get("load")
    graph = read_source(ctx, reporter, (values["uri"] or "") if loads else None)
    if values["model"] is not None:
        graph = api.grow(graph, values["model"], seed=values["seed"], **options.take(values, of_model))
    decoration = options.take(values, options.decoration_options())
    return api.decorate(graph, **decoration, dag=values["dag"], seed=values["seed"])
