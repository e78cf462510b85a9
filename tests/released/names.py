"""Everything that a user's program may name. `python -m tests.released.names` adds new ones to names.txt."""

import dataclasses
import inspect
import typing
from pathlib import Path

import click

import graphgen_cli
from graphgen_cli.cli.main import graphgen
from graphgen_cli.columns import ColumnType
from graphgen_cli.models.registry import all_models
from graphgen_cli.properties import generators
from graphgen_cli.readers import options as reading
from graphgen_cli.testing import plugin
from graphgen_cli.writers.registry import FORMATS, extensions_of

TABLE = Path(__file__).with_suffix(".txt")


def current():
    names = {*_of_command(graphgen, "graphgen"), *_of_data(), *_of_plugin()}
    return names | {
        line for name in graphgen_cli.__all__ for line in _of_object(name, getattr(graphgen_cli, name))
    }


def _of_command(command, path):
    ctx = click.Context(command, help_option_names=[])
    yield f"command {path}"
    for parameter in command.get_params(ctx):
        kind = (
            "flag" if getattr(parameter, "is_flag", False) else "repeated" if parameter.multiple else "value"
        )
        default = parameter.to_info_dict()["default"]
        yield from (
            f"command {path} {name} {kind}" + (f" = {default}" if default else "") for name in parameter.opts
        )
    for name in command.list_commands(ctx) if isinstance(command, click.Group) else ():
        yield from _of_command(command.get_command(ctx, name), f"{path} {name}")


def _of_data():
    for model in all_models():
        yield from (f"model {model.name} named {name}" for name in (model.name, *model.aliases))
        for p in model.parameters:
            yield f"model {model.name} {p.option} " + ("required" if p.required else f"= {p.default}")
            yield from (f"model {model.name} {p.option} {choice}" for choice in getattr(p, "choices", ()))
    yield from (f"generator {name}" for name in generators.NAMES)
    for name, declared in generators._DECLARED.items():
        for place, argument in enumerate(declared.arguments):
            default = "required" if type(argument.default) is object else f"= {argument.default}"
            yield f"generator {name} {place} {argument.name} {default}"
    yield from (
        f"format {name} {extension}".strip() for name in FORMATS for extension in ("", *extensions_of(name))
    )
    yield from (f"source format {name}" for name in reading.FORMATS)
    yield from (f"type {kind.value}" for kind in ColumnType)
    yield from (f"schema {name}" for name in graphgen_cli.list_schemas())


def _of_plugin():
    yield from (f"pytest setting {name}" for name in plugin._SETTINGS)
    yield from (
        f"pytest fixture {name}" for name, value in vars(plugin).items() if "Fixture" in type(value).__name__
    )


def _of_object(name, value):
    """A result's fields are also the keys of --json."""
    yield f"python {name}"
    if inspect.isfunction(value):
        for place, p in enumerate(inspect.signature(value).parameters.values()):
            if p.name not in ("self", "cls") and not p.name.startswith("_"):
                position = f" {place}" if p.kind is p.POSITIONAL_OR_KEYWORD else ""
                yield f"python {name}{position} {p.replace(annotation=p.empty)}"
    elif inspect.isclass(value) and issubclass(value, Exception):
        yield f"python {name} is {value.__base__.__name__}, exit {value.exit_code}"
    elif inspect.isclass(value):
        for field in dataclasses.fields(value) if dataclasses.is_dataclass(value) else ():
            yield f"python {name}.{field.name}"
            for kind in filter(dataclasses.is_dataclass, (field.type, *typing.get_args(field.type))):
                yield from _of_object(f"{name}.{field.name}", kind)
        # Users make only these two themselves.
        made = ["__init__"] * (value in (graphgen_cli.Server, graphgen_cli.LocalServer))
        for member in [*made, *(member for member in vars(value) if not member.startswith("_"))]:
            found = getattr(value, member)
            yield from _of_object(f"{name}.{member}", getattr(found, "__func__", found))


if __name__ == "__main__":
    TABLE.write_text("".join(f"{line}\n" for line in sorted({*TABLE.read_text().splitlines(), *current()})))
