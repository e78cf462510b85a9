"""`graphgen db`: the local Neo4j server."""

import json
from dataclasses import asdict

import click

from graphgen_cli.api.local import LocalServer
from graphgen_cli.cli.db_import import db_import
from graphgen_cli.cli.report import LogReporter, say
from graphgen_cli.database.local import DEFAULT_VERSION


@click.group()
def db() -> None:
    """Run a local Neo4j server, with no Docker.

    It needs Java and Maven, listens on loopback only, and keeps its files under GRAPHGEN_HOME.
    """


db.add_command(db_import)


@db.command()
@click.option(
    "--version",
    metavar="VERSION",
    help=f"Neo4j version, at first {DEFAULT_VERSION}. A newer one upgrades the data for good.",
)
@click.option("--heap", metavar="SIZE", help="Java heap, such as 512m. At first 1/4 of the memory, up to 2g.")
@click.option("--page-cache", metavar="SIZE", help="Store cache. At first 1/8 of the memory, up to 2g.")
def start(version: str | None, heap: str | None, page_cache: str | None) -> None:
    """Start the server, unless it is running.

    The first start installs it. The options are remembered.
    """
    server = LocalServer().start(version=version, heap=heap, page_cache=page_cache, progress=LogReporter())
    say(f"Neo4j is running at {server.uri}. Use it with --uri local; graphgen db env has the password.")


@db.command()
def stop() -> None:
    """Stop the server. Its data is kept."""
    was_running = LocalServer().stop(progress=LogReporter())
    say("Stopped the local server. Its data is kept." if was_running else "The local server is not running.")


@db.command()
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.pass_context
def status(context: click.Context, as_json: bool) -> None:
    """Show the server. Exits 0 if it is running, else 1."""
    current = LocalServer().status()
    if as_json:
        click.echo(json.dumps(asdict(current), default=str))
    else:
        rows = {"status": "running" if current.running else "not running", "version": current.version}
        if current.running:
            rows |= {
                "bolt": current.uri,
                "http": current.http_uri,
                "process": str(current.pid),
                "heap": f"{current.heap_mib}m",
                "page cache": f"{current.page_cache_mib}m",
            }
        rows["home"] = str(current.home)
        click.echo("\n".join(f"{name:<12}{value}" for name, value in rows.items() if value))
    if not current.running:
        context.exit(1)


@db.command()
def env() -> None:
    """Print the address, user and password as NAME=VALUE lines."""
    server = LocalServer().server()
    click.echo(f"NEO4J_URI={server.uri}")
    click.echo(f"NEO4J_USERNAME={server.user}")
    click.echo(f"NEO4J_PASSWORD={server.password}")
