"""`graphgen db import`."""

from typing import Any

import click

import graphgen_cli as api
from graphgen_cli.cli import options
from graphgen_cli.cli.command import SectionedCommand, SectionOption
from graphgen_cli.cli.report import make_reporter
from graphgen_cli.cli.server import import_driver
from graphgen_cli.cli.source import source_graph
from graphgen_cli.cli.summary import show_summary


@click.command(
    "import",
    cls=SectionedCommand,
    params=[
        *options.source_options(),
        options.dataset_option(),
        SectionOption("Neo4j", "--replace", is_flag=True, help="Discard everything that the server holds."),
        SectionOption("Neo4j", "--bare", is_flag=True, help="Leave only the graph, and no dataset."),
        *options.run_options(),
    ],
)
def db_import(**values: Any) -> None:
    """Fill the server with Neo4j's offline import tool.

    The graph becomes the whole database. The server is restarted, and left running.
    """
    import_driver()
    settings = {name: values[name] for name in ("dataset", "bare", "replace", "workers")}
    with make_reporter(values["quiet"]) as reporter:
        graph = source_graph(click.get_current_context(), reporter)
        summary = api.LocalServer().import_graph(graph, **settings, progress=reporter)
        show_summary(summary, reporter, values["as_json"])
