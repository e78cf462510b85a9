"""`graphgen datasets`, `verify` and `clean`."""

import json
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import click

import graphgen_cli as api
from graphgen_cli.cli import options
from graphgen_cli.cli.command import SectionedCommand, SectionOption
from graphgen_cli.cli.report import make_reporter, say
from graphgen_cli.cli.server import import_driver, named_server
from graphgen_cli.cli.source import read_source
from graphgen_cli.errors import InputError, RunError
from graphgen_cli.recipes import describe_recipe


def _command(*own: click.Parameter) -> Callable[[Callable[..., None]], click.Command]:
    parameters = [*options.connection_options(), *own, *options.report_options()]
    return click.command(cls=SectionedCommand, params=parameters)


@_command()
def datasets(**values: Any) -> None:
    """List the datasets in a database. With no --uri, it is the one in NEO4J_URI."""
    import_driver()
    with make_reporter(values["quiet"]) as reporter:
        found = api.list_datasets(named_server(values), progress=reporter)
        if values["as_json"]:
            click.echo(json.dumps([asdict(dataset) for dataset in found]))
        elif not found:
            reporter.note("There are no datasets in this database.")
        else:
            rows = [("NAME", "STATE", "NODES", "EDGES", "SEED", "RECIPE")] + [
                (
                    d.name,
                    d.state,
                    f"{d.nodes:,}",
                    f"{d.edges:,}",
                    "-" if d.seed is None else str(d.seed),
                    describe_recipe(d.recipe),
                )
                for d in found
            ]
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            click.echo("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows))


@_command(
    options.dataset_option(),
    *options.reading_options(),
    *options.filter_options(),
    SectionOption("Graph", "--directed", type=click.BOOL, is_flag=False, flag_value=True, hidden=True),
)
def verify(**values: Any) -> None:
    """Check a dataset against its recipe. With no --uri, the database is the one in NEO4J_URI.

    If it was read from stdin, a database or a file that has moved, give --from and its options again.
    """
    ctx = click.get_current_context()
    of_source = [*options.reading_options(), *options.filter_options()]
    if values["source"] is None and (unused := options.first_given(ctx, of_source)):
        raise InputError(f"{unused} is for --from. Add that, or remove it.")
    import_driver()
    with make_reporter(values["quiet"]) as reporter:
        server = named_server(values)
        source = None if values["source"] is None else read_source(ctx, reporter, values["uri"] or "")
        verdict = api.verify(server, dataset=values["dataset"], source=source, progress=reporter)
    if values["as_json"]:
        click.echo(json.dumps(asdict(verdict)))
    for difference in verdict.differences:
        say(f"Difference: {difference}")
    if verdict.differences:
        raise RunError(f"Dataset {verdict.dataset!r} differs from its recipe. Load it again with --replace.")
    reporter.note(
        f"Dataset {verdict.dataset!r} matches its recipe: {verdict.nodes:,} nodes and "
        f"{verdict.edges:,} relationships."
    )


@_command(options.dataset_option(), *options.removal_options())
def clean(**values: Any) -> None:
    """Remove a dataset and nothing else. Name the database with --uri or --load."""
    if values["uri"] is None and not values["load"]:
        raise InputError("clean changes a database, so name one with --uri, or take NEO4J_URI with --load.")
    import_driver()
    with make_reporter(values["quiet"]) as reporter:
        settings = {name: values[name] for name in ("dataset", "force", "batch_size")}
        removed = api.clean(named_server(values), **settings, progress=reporter)
    if values["as_json"]:
        click.echo(json.dumps(asdict(removed)))
    reporter.note(
        f"Removed dataset {removed.dataset!r}: {removed.nodes:,} nodes and {removed.edges:,} relationships."
        if removed.found
        else f"There is no dataset {removed.dataset!r}, so nothing was removed."
    )
