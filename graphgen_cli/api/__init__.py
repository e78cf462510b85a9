"""What the commands do, as functions. Those for a database are imported apart, for a quick start."""

from graphgen_cli.api.generating import from_schema, generate
from graphgen_cli.api.summary import Summary
from graphgen_cli.api.writing import write

__all__ = ["Summary", "from_schema", "generate", "write"]
