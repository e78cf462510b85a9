"""Every format, by name."""

from collections.abc import Sequence
from importlib import import_module

from graphgen_cli.graph import Graph
from graphgen_cli.writers.csv import CSV
from graphgen_cli.writers.edgelist import EDGELIST
from graphgen_cli.writers.graphml import GRAPHML
from graphgen_cli.writers.layout import Document, Format, Layout


def _on_first_use(module: str) -> Layout:
    """The `documents` function of a module that runs in other formats need not import."""

    def layout(graph: Graph) -> Sequence[Document]:
        documents: Layout = import_module(f"graphgen_cli.writers.{module}").documents
        return documents(graph)

    return layout


FORMATS: dict[str, Format] = {
    entry.name: entry
    for entry in (
        EDGELIST,
        CSV,
        GRAPHML,
        Format("neo4j-admin", folder=_on_first_use("neo4j_admin")),
        Format("cypher", (".cypher",), file=_on_first_use("cypher_script")),
        Format("parquet", (".parquet",), folder=_on_first_use("parquet")),
        Format("svg", (".svg",), file=_on_first_use("svg")),
    )
}
