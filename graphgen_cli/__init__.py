"""Generate graphs and load them into Neo4j or write them to files.

The names in `__all__` are the whole public API. Every module inside this package is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from graphgen_cli.version import __version__ as __version__

__all__ = [
    "Dataset",
    "Edges",
    "Estimate",
    "Graph",
    "GraphgenError",
    "InputError",
    "LocalServer",
    "ModelInfo",
    "Nodes",
    "Progress",
    "Removed",
    "RunError",
    "SeededNeo4j",
    "Server",
    "Statistics",
    "Status",
    "Summary",
    "Verdict",
    "clean",
    "decorate",
    "estimate",
    "from_networkx",
    "from_pairs",
    "from_schema",
    "from_tables",
    "generate",
    "grow",
    "list_datasets",
    "list_models",
    "list_schemas",
    "load",
    "only",
    "read",
    "sample",
    "stats",
    "verify",
    "write",
]

if TYPE_CHECKING:
    from graphgen_cli.analysis.statistics import Statistics
    from graphgen_cli.api.analysing import only, sample, stats
    from graphgen_cli.api.catalogue import ModelInfo, list_models, list_schemas
    from graphgen_cli.api.converting import from_networkx, from_pairs, from_tables
    from graphgen_cli.api.datasets import Dataset, Removed, Verdict, clean, list_datasets, verify
    from graphgen_cli.api.estimating import Estimate, estimate
    from graphgen_cli.api.generating import decorate, from_schema, generate, grow
    from graphgen_cli.api.graph import Edges, Graph, Nodes
    from graphgen_cli.api.loading import load
    from graphgen_cli.api.local import LocalServer
    from graphgen_cli.api.reading import read
    from graphgen_cli.api.server import Server
    from graphgen_cli.api.summary import Summary
    from graphgen_cli.api.writing import write
    from graphgen_cli.database.local import Status
    from graphgen_cli.errors import GraphgenError, InputError, RunError
    from graphgen_cli.progress import Progress
    from graphgen_cli.testing.seeded import SeededNeo4j
else:
    # A module is imported when one of its names is used, so a small run and the pytest plugin start quickly.
    _MODULES = {
        "analysis.statistics": "Statistics",
        "api.analysing": "only sample stats",
        "api.catalogue": "ModelInfo list_models list_schemas",
        "api.converting": "from_networkx from_pairs from_tables",
        "api.datasets": "Dataset Removed Verdict clean list_datasets verify",
        "api.estimating": "Estimate estimate",
        "api.generating": "decorate from_schema generate grow",
        "api.graph": "Edges Graph Nodes",
        "api.loading": "load",
        "api.local": "LocalServer",
        "api.reading": "read",
        "api.server": "Server",
        "api.summary": "Summary",
        "api.writing": "write",
        "database.local": "Status",
        "errors": "GraphgenError InputError RunError",
        "progress": "Progress",
        "testing.seeded": "SeededNeo4j",
    }

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
