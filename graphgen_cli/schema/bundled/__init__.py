"""The schemas that come with graphgen. They are frozen: a change would change every seed's data."""

from importlib.resources import files

NAMES = ("shop", "social", "payments")


def schema_text(name: str) -> str:
    return (files(__package__) / f"{name}.yaml").read_text("utf-8")


def json_schema_text() -> str:
    """The JSON Schema of schema files, for editors."""
    return (files(__package__) / "graphgen-schema.json").read_text("utf-8")
