"""A command whose help has sections, and which takes the options of the model that it is given."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import click

from graphgen_cli.cli.completion import BY_OPTION
from graphgen_cli.errors import InputError
from graphgen_cli.models.parameters import Parameter
from graphgen_cli.models.registry import all_models, find_model

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem


class SectionOption(click.Option):
    def __init__(self, section: str, *names: str, **settings: Any) -> None:
        completer = next(filter(None, map(BY_OPTION.get, names)), None)
        super().__init__(names, shell_complete=completer, **settings)
        self.section = section


def reading_options(ctx: click.Context) -> list[SectionOption]:
    return [
        each for each in ctx.command.params if isinstance(each, SectionOption) and each.section == "Reading"
    ]


def _show_reading_help(ctx: click.Context, parameter: click.Parameter, is_asked: bool) -> None:
    if is_asked and not ctx.resilient_parsing:
        formatter = ctx.make_formatter()
        with formatter.section("Options for --from"):
            formatter.write_dl(
                [(f"{option.opts[0]} {option.metavar}", option.help or "") for option in reading_options(ctx)]
            )
        click.echo(formatter.getvalue(), nl=False)
        ctx.exit()


_HELP_FROM = click.Option(
    ["--help-from"], is_flag=True, is_eager=True, expose_value=False, hidden=True, callback=_show_reading_help
)


class SectionedCommand(click.Command):
    """Lists options under their sections."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        names_a_subcommand = isinstance(self, click.Group) and args and not args[0].startswith("-")
        if any(parameter.name == "model" for parameter in self.params) and not names_a_subcommand:
            known = {name for parameter in self.get_params(ctx) for name in parameter.opts}
            find = _options_to_offer if ctx.resilient_parsing else _options_for
            ctx.meta[f"model options of {self.name}"] = find(args, known)
        return super().parse_args(ctx, args)

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        reads = any(parameter.name == "source" for parameter in self.params)
        return [*super().get_params(ctx), *own_model_options(ctx), *([_HELP_FROM] if reads else [])]

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        from click.shell_completion import CompletionItem

        # Help has no room for these options, but they are no secret.
        hidden = [*own_model_options(ctx), *(reading_options(ctx) if ctx.params.get("source") else ())]
        names = [
            name for option in hidden for name in option.opts if incomplete and name.startswith(incomplete)
        ]
        return [*super().shell_complete(ctx, incomplete), *map(CompletionItem, names)]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                sections.setdefault(getattr(parameter, "section", "Run"), []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)


def own_model_options(ctx: click.Context) -> list[click.Parameter]:
    """Those that models declare for themselves, as far as this command line needs them."""
    return list(ctx.meta.get(f"model options of {ctx.command.name}", ()))


def _options_for(args: Sequence[str], known: set[str]) -> list[click.Parameter]:
    """Importing every model would double the time of a small run, so that is left for a mistaken option."""
    wanted = {word.partition("=")[0] for word in args if word.startswith("--")} - known
    if not wanted:
        return []
    parameters = _parameters_of_named_model(args)
    if not wanted <= {parameter.option for parameter in parameters}:
        parameters = [parameter for model in all_models() for parameter in model.parameters]
    return _as_options(parameters, known)


def _options_to_offer(args: Sequence[str], known: set[str]) -> list[click.Parameter]:
    try:
        return _as_options(_parameters_of_named_model(args), known)
    except InputError:
        return []


def _parameters_of_named_model(args: Sequence[str]) -> Sequence[Parameter]:
    named = [name for flag, name in pairwise(args) if flag in ("-M", "--model")]
    return find_model(named[-1]).parameters if named else ()


def _as_options(parameters: Sequence[Parameter], known: set[str]) -> list[click.Parameter]:
    # Values stay text here, so models that share a name may each read it their own way.
    own = {parameter.name: parameter for parameter in parameters if parameter.option not in known}
    return [click.Option([p.option, name], is_flag=not p.metavar, hidden=True) for name, p in own.items()]
