"""The models and the schemas that come with graphgen."""

from collections.abc import Mapping
from dataclasses import dataclass

from graphgen_cli.models.registry import families
from graphgen_cli.schema import bundled


@dataclass(frozen=True)
class ModelInfo:
    """What `graphgen models` says of a model."""

    name: str
    aliases: tuple[str, ...]
    family: str
    definition: str
    options: Mapping[str, str]
    """The meaning of each keyword that `generate` takes for it."""


def list_models() -> list[ModelInfo]:
    """In the order of the reference."""
    return [
        ModelInfo(m.name, m.aliases, family, m.definition, {p.name: p.description for p in m.parameters})
        for family, members in families().items()
        for m in members
    ]


def list_schemas() -> dict[str, str]:
    """Each bundled schema's text, by its name."""
    return {name: bundled.schema_text(name) for name in bundled.NAMES}
