"""Every format, by name. A run imports only the module of its own format."""

from importlib import import_module

from graphgen_cli.writers.layout import Format

# The module that has it as FORMAT, then its extensions.
FORMATS = {
    "edgelist": ("edgelist", ".txt", ".edges", ".edgelist"),
    "csv": ("csv", ".csv"),
    "graphml": ("graphml", ".graphml"),
    "neo4j-admin": ("neo4j_admin",),
    "cypher": ("cypher_script", ".cypher"),
    "parquet": ("parquet", ".parquet"),
    "svg": ("svg", ".svg"),
}


def load_format(name: str) -> Format:
    found: Format = import_module(f"graphgen_cli.writers.{FORMATS[name][0]}").FORMAT
    return found


def extensions_of(name: str) -> tuple[str, ...]:
    return FORMATS[name][1:]
