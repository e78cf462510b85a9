"""The `graphgen` command, which generates unless a subcommand is named."""

import os
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import click

from graphgen_cli.cli import options
from graphgen_cli.cli.command import SectionedCommand, own_model_options
from graphgen_cli.cli.generate import generate
from graphgen_cli.cli.help import Formatter
from graphgen_cli.errors import InputError
from graphgen_cli.names import suggestion
from graphgen_cli.version import __version__

# Each is a function of that name in this module, which is imported when it is used.
_SUBCOMMANDS = {
    "models": "models",
    "schemas": "schemas",
    "sample": "sample",
    "stats": "stats",
    "datasets": "datasets",
    "verify": "datasets",
    "clean": "datasets",
    "db": "db",
}

# For every command and subcommand at once.
click.Context.formatter_class = Formatter

_COMPLETION_VARIABLE = "_GRAPHGEN_COMPLETE"

_HELP = """\
Generate a graph, and load it into Neo4j or write it to a file.

\b
Examples:
  graphgen --model ba -n 100000 -m 3 --seed 42 --uri local
  graphgen --model er -n 100 -p 0.01 --directed
  graphgen --model ws -n 1000 -k 4 -p 0.1 -o ring.graphml
  graphgen --schema shop --scale-factor 10 --load
  graphgen sample --schema shop --nodes 150 -o small.svg
  graphgen --from friends.csv --uri bolt://localhost:7687
  graphgen models ba
"""


class _Root(SectionedCommand, click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_SUBCOMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _SUBCOMMANDS:
            if ctx.resilient_parsing:
                return None
            raise InputError(
                f"there is no command {cmd_name!r}.{suggestion(cmd_name, _SUBCOMMANDS)} "
                "Name a model with --model, and a file with -o."
            )
        command: click.Command = getattr(
            import_module(f"graphgen_cli.cli.{_SUBCOMMANDS[cmd_name]}"), cmd_name
        )
        return command

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_options(ctx, formatter)
        self.format_commands(ctx, formatter)


@click.group(
    cls=_Root,
    help=_HELP,
    invoke_without_command=True,
    subcommand_metavar="[COMMAND]",
    context_settings={"help_option_names": ["-h", "--help"]},
    params=options.pipeline_options(),
)
@click.version_option(__version__, prog_name="graphgen", message="%(prog)s %(version)s")
@click.pass_context
def graphgen(ctx: click.Context, /, **values: Any) -> None:
    given = options.first_given(ctx, [*ctx.command.params, *own_model_options(ctx)])
    if ctx.invoked_subcommand is not None:
        if given:
            command = ctx.invoked_subcommand
            raise InputError(f"{given} comes before the command {command}. Put its options after it.")
    elif given:
        generate(ctx)
    else:
        click.echo(ctx.get_help(), err=True)
        ctx.exit(InputError.exit_code)


def run(arguments: Sequence[str]) -> int:
    """Returns the exit code. Click's own handling would print usage text and hide interruptions."""
    if instruction := os.environ.get(_COMPLETION_VARIABLE):
        from click.shell_completion import shell_complete

        return shell_complete(graphgen, {}, "graphgen", _COMPLETION_VARIABLE, instruction)
    try:
        with graphgen.make_context("graphgen", list(arguments)) as ctx:
            graphgen.invoke(ctx)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return error.exit_code
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "graphgen"
        message = error.format_message()
        if "unexpected extra argument" in message:
            message = f"{message.rstrip('.')}. A source follows --from, and an output -o."
        raise InputError(f"{message} See `{command} --help`.") from None
    except click.Abort:
        raise KeyboardInterrupt from None
    return 0
