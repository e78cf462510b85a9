"""What the shell offers for a value. Each function gets the letters typed so far."""

from collections.abc import Callable, Iterable
from typing import Any

import click

Completer = Callable[[click.Context, click.Parameter, str], list[Any]]


def _offering(words: Callable[[], Iterable[str]], or_paths: bool = False) -> Completer:
    def complete(ctx: click.Context, parameter: click.Parameter, typed: str) -> list[Any]:
        from click.shell_completion import CompletionItem

        matches = [word for word in words() if word.startswith(typed)]
        # A shell takes either words or paths.
        return matches or [CompletionItem(typed, type="file")] * or_paths

    return complete


def _model_names() -> list[str]:
    from graphgen_cli.models.registry import all_models

    return [name for model in all_models() for name in (model.name, *model.aliases) if not name.isdigit()]


def _formats() -> Iterable[str]:
    from graphgen_cli.writers.registry import FORMATS

    return FORMATS


def _source_formats() -> Iterable[str]:
    from graphgen_cli.readers.options import FORMATS

    return FORMATS


def _schema_names() -> Iterable[str]:
    from graphgen_cli.schema.bundled import NAMES

    return NAMES


models = _offering(_model_names)
formats = _offering(_formats)
source_formats = _offering(_source_formats)
schemas = _offering(_schema_names)
schemas_or_paths = _offering(_schema_names, or_paths=True)
paths = _offering(tuple, or_paths=True)
servers = _offering(lambda: ["local"])

BY_OPTION = {
    "--model": models,
    "--format": formats,
    "--from-format": source_formats,
    "--schema": schemas_or_paths,
    **dict.fromkeys(["--uri", "--scheduler"], servers),
    **dict.fromkeys(["--output", "--from", "--node-file", "--env-file"], paths),
}
