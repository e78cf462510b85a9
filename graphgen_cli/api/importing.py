"""Fill the local server with Neo4j's offline import tool."""

import dataclasses
import json
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any

from graphgen_cli.api import graph as public
from graphgen_cli.api.loading import check_labels, dataset_name, load
from graphgen_cli.api.recipes import regenerate
from graphgen_cli.api.server import server_of
from graphgen_cli.api.summary import Summary, summarised
from graphgen_cli.database.client import open_client
from graphgen_cli.database.connection import Connection
from graphgen_cli.database.contents import Contents, read_contents
from graphgen_cli.database.datasets.constraints import own_labels
from graphgen_cli.database.datasets.loading import adopt_import
from graphgen_cli.database.datasets.record import Record, read_record
from graphgen_cli.database.local import LocalServer
from graphgen_cli.database.local.importer import discard_abandoned_workspaces, workspace
from graphgen_cli.database.local.swap import DATABASE, commit_swap
from graphgen_cli.errors import InputError
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.graph import Graph
from graphgen_cli.machine import require_memory
from graphgen_cli.progress import Progress
from graphgen_cli.recipes import asks_for, identified
from graphgen_cli.writers import neo4j_admin
from graphgen_cli.writers.output import write_graph
from graphgen_cli.writers.target import resolve_target


@dataclass(frozen=True)
class _Imported:
    """Kept beside a new store until it has its record and indexes, so that a rerun can add them."""

    dataset: str | None
    recipe: Mapping[str, Any]
    seed: int | None
    relationships: int


def import_graph(
    graph: Graph,
    server: LocalServer,
    dataset: str | None,
    bare: bool,
    replace: bool,
    workers: int | None,
    progress: Progress,
) -> Summary:
    if bare and dataset is not None:
        raise InputError("--bare leaves no dataset, so it does not go with --dataset. Remove one.")
    name = None if bare else dataset_name(dataset)
    if name is not None and ";" in name:
        raise InputError(f"db import cannot take a --dataset that holds ';', got {name!r}. Rename it.")
    check_labels(graph)
    neo4j_admin.documents(graph)  # Refuses what the format cannot hold.
    threads = worker_count(workers)
    require_memory(graph.state_bytes)
    return _Import(identified(graph), server, name, replace, threads, progress).run()


@dataclass
class _Import:
    graph: Graph
    server: LocalServer
    name: str | None
    replace: bool
    workers: int
    progress: Progress

    @property
    def marked_graph(self) -> Graph:
        if self.name is None:
            return self.graph
        labelled = zip(self.graph.node_tables, own_labels(self.graph, self.name), strict=True)
        tables = (dataclasses.replace(table, labels=(*table.labels, *own)) for table, own in labelled)
        return dataclasses.replace(self.graph, node_tables=tuple(tables))

    def run(self) -> Summary:
        started = time.perf_counter()
        with self.server.exclusive(self.progress.note), self._stopped_again_on_failure():
            discard_abandoned_workspaces(self.server.layout)
            self.server.prepare(self.progress.note)
            if self._must_keep_data():
                contents, record = self._inspect()
                if unfinished := self._left_unfinished(contents, record):
                    return self._adopt(unfinished, started)
                if record and self._is_requested(record):
                    # Usually there is nothing to do; the loader knows how to tell, and how to repair.
                    told = public.Graph(dataclasses.replace(self.graph, warnings=()))
                    summary = load(told, server_of(self._start()), dataset=self.name, progress=self.progress)
                    return dataclasses.replace(summary, warnings=self.graph.warnings)
                _require_empty(contents)
            return self._adopt(self._swap_in_new_store(), started)

    def _adopt(self, imported: _Imported, started: float) -> Summary:
        graph = self.graph
        if imported.seed != graph.seed:
            graph = regenerate(imported.recipe, imported.seed, graph.origin)
        connection = self._start()
        adopt_import(graph, connection, self.name, imported.relationships)
        self.server.layout.import_note.unlink()
        facts = {"dataset": self.name, "action": "imported"}
        return summarised(graph, imported.relationships, started, connection.uri, **facts)

    def _swap_in_new_store(self) -> _Imported:
        with workspace(self.server.prepare(self.progress.note)) as space:
            target = resolve_target(str(space.input), neo4j_admin.NAME)
            edges = write_graph(self.marked_graph, target, self.workers, self.progress).edges
            self.progress.note("Importing with neo4j-admin.")
            data = space.run_import(neo4j_admin.ARGUMENTS)
            # The server has been open to other clients all this while.
            if self._must_keep_data():
                _require_empty(self._inspect()[0])
            self.server.stop()
            imported = _Imported(self.name, self.graph.recipe, self.graph.seed, edges)
            commit_swap(self.server.layout, data, json.dumps(asdict(imported)))
        return imported

    def _must_keep_data(self) -> bool:
        return not self.replace and (self.server.layout.databases / DATABASE).exists()

    def _start(self) -> Connection:
        return self.server.start(notify=self.progress.note)

    def _inspect(self) -> tuple[Contents, Record | None]:
        with open_client(self._start()) as client:
            return read_contents(client), None if self.name is None else read_record(client, self.name)

    def _left_unfinished(self, contents: Contents, record: Record | None) -> _Imported | None:
        """This same import, if it was killed after its swap and the data is as it left it."""
        try:
            imported = _Imported(**json.loads(self.server.layout.import_note.read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            return None
        is_same = imported.dataset == self.name and self._is_requested(imported)
        is_whole = (contents.nodes, contents.relationships) == (self.graph.node_count, imported.relationships)
        if record is None:
            is_untouched = not contents.bookkeeping
        else:
            is_untouched = self._is_requested(record) and record.seed == imported.seed
        return imported if is_same and is_whole and is_untouched else None

    def _is_requested(self, stored: Record | _Imported) -> bool:
        return asks_for(self.graph, stored.recipe, stored.seed)

    @contextmanager
    def _stopped_again_on_failure(self) -> Iterator[None]:
        """A server that was started only to look inside should not outlive a refusal."""
        was_running = self.server.status().running
        try:
            yield
        except Exception:
            if not was_running:
                self.server.stop()
            raise


def _require_empty(contents: Contents) -> None:
    if not contents.is_empty:
        raise InputError(
            f"The local server holds {contents}, and an import overwrites its whole database.\n"
            "Add --replace to discard all of that, or load beside it with --uri local and a new --dataset."
        )
