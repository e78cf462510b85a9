"""`graphgen db`, as a class."""

import os
from pathlib import Path

from graphgen_cli.api.arguments import checked
from graphgen_cli.api.graph import Graph, announced
from graphgen_cli.api.server import Server, server_of
from graphgen_cli.api.summary import Summary
from graphgen_cli.database import local
from graphgen_cli.progress import LOGGED, Progress


class LocalServer:
    """The Neo4j that graphgen runs under `home`. By default it is the one behind the address "local"."""

    @checked
    def __init__(self, home: str | os.PathLike[str] | None = None) -> None:
        self._managed = local.LocalServer(None if home is None else Path(home))

    @checked
    def start(
        self,
        *,
        version: str | None = None,
        heap: str | None = None,
        page_cache: str | None = None,
        progress: Progress = LOGGED,
    ) -> Server:
        """Start it unless it runs, and install it first if need be. It outlives this process."""
        return server_of(self._managed.start(version, heap=heap, page_cache=page_cache, notify=progress.note))

    @checked
    def stop(self, *, progress: Progress = LOGGED) -> bool:
        """The data is kept. False if it was not running."""
        return self._managed.stop(notify=progress.note)

    def status(self) -> local.Status:
        return self._managed.status()

    def server(self) -> Server:
        """Its address and credentials. RunError if it is not running."""
        return server_of(self._managed.connection())

    @checked
    def import_graph(
        self,
        graph: Graph,
        *,
        dataset: str | None = None,
        bare: bool = False,
        replace: bool = False,
        workers: int | None = None,
        progress: Progress = LOGGED,
    ) -> Summary:
        """Make the graph the whole database, with Neo4j's import tool. The server is left running."""
        from graphgen_cli.api.importing import import_graph

        return import_graph(
            announced(graph, progress), self._managed, dataset, bare, replace, workers, progress
        )
