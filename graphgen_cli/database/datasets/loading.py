"""Bring a dataset to exactly the requested graph, from whatever state an earlier run left it in."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from hashlib import sha256

from graphgen_cli.database.client import Client, with_client
from graphgen_cli.database.connection import Connection
from graphgen_cli.database.datasets.batch_size import BatchSize
from graphgen_cli.database.datasets.census import take_census
from graphgen_cli.database.datasets.constraints import create_constraints, own_labels
from graphgen_cli.database.datasets.indexes import await_indexes, create_indexes
from graphgen_cli.database.datasets.lock import exclusive
from graphgen_cli.database.datasets.record import Record, RecordKeeper, State, marker_label, read_record
from graphgen_cli.database.datasets.removal import remains_without_record, remove_dataset, unmark_dataset
from graphgen_cli.database.datasets.sending import Sender
from graphgen_cli.errors import InputError, RunError
from graphgen_cli.graph import Graph
from graphgen_cli.progress import SILENT, Progress
from graphgen_cli.recipes import asks_for, describe_recipe, recipe_identity


@dataclass(frozen=True)
class Outcome:
    action: str
    seed: int | None
    relationships: int


@dataclass
class Load:
    client: Client
    graph: Graph
    with_seed: Callable[[int | None], Graph]
    """Makes the graph again, for when an earlier run has already drawn the seed."""
    name: str
    bare: bool
    replace: bool
    force: bool
    batch_size: BatchSize
    sessions: int
    wait: float
    progress: Progress

    def run(self) -> Outcome:
        # A finished dataset needs no lock and no write, so the rerun is quick and works when read-only.
        if outcome := self._already_there(read_record(self.client, self.name)):
            return outcome
        with exclusive(self.client, self.name, self.wait, self.progress) as keeper:
            record = read_record(self.client, self.name)
            if outcome := self._already_there(record):
                return outcome
            self._refuse_another_recipe(record or remains_without_record(keeper))
            self.batch_size.fit_to_server(self.client, self.sessions, self.progress)
            record, action = self._prepare(keeper)
            if record.state is State.LOADING:
                record = self._fill(keeper, record)
            if record.state is State.UNMARKING:
                unmark_dataset(keeper, record, self.batch_size)
            return Outcome(action, record.seed, record.relationships)

    def _is_requested(self, record: Record) -> bool:
        return asks_for(self.graph, record.recipe, record.seed)

    def _already_there(self, record: Record | None) -> Outcome | None:
        if self.replace or not record or record.state is not State.COMPLETE or not self._is_requested(record):
            return None
        census = take_census(self.client, record)
        if census.lacks_part_of(record):
            return None
        if not census.matches(record):
            self.progress.warn(f"{census.compared_with(record)} Use --replace --force to load it afresh.")
        create_indexes(self.client, record.labels, bare=False)
        create_constraints(self.client, self.graph, self.name)
        return Outcome("unchanged", record.seed, record.relationships)

    def _refuse_another_recipe(self, record: Record | None) -> None:
        if self.replace or record is None or self._is_requested(record):
            return
        if record.recipe is None and not read_record(self.client, self.name):
            holds = "nodes whose record was deleted"
        elif record.state is not State.REMOVING:
            seed = "" if record.seed is None else f" --seed {record.seed}"
            holds = f"another graph, {describe_recipe(record.recipe)}{seed}"
            if (
                record.recipe
                and describe_recipe(record.recipe) == describe_recipe(self.graph.recipe)
                and "files" in record.recipe
            ):
                holds += ", as that was when it was loaded"
        else:
            return
        raise InputError(
            f"Dataset {self.name!r} holds {holds}.\n"
            "Add --replace to remove that first, or use another --dataset."
        )

    def _prepare(self, keeper: RecordKeeper) -> tuple[Record, str]:
        """The record to carry on from, once whatever is in the way has gone, and the word for that."""
        record = keeper.take_over() or remains_without_record(keeper)
        if record is None:
            return keeper.create(self.graph), "loaded"
        # An unfinished load of this very graph is also what a replace would have to start with.
        wanted = record.state is not State.REMOVING and self._is_requested(record)
        if not wanted or (self.replace and record.state is State.COMPLETE):
            self._refuse_another_recipe(record)
            action = "replaced"
        else:
            if record.seed != self.graph.seed:
                self.graph = self.with_seed(record.seed)
            if record.state is State.UNMARKING or self._can_resume(record):
                return record, "resumed"
            action = "reloaded"
        remove_dataset(keeper, record, self.batch_size, self.force, self.progress)
        return keeper.create(self.graph), action

    def _can_resume(self, record: Record) -> bool:
        census = take_census(self.client, record)
        if census.matches(record) and record.knows_its_counts:
            self.progress.note(
                f"Resuming dataset {self.name!r} after {record.nodes:,} nodes and "
                f"{record.relationships:,} relationships."
            )
            return True
        self.progress.warn(f"{census.compared_with(record)} Loading it afresh.")
        return False

    def _fill(self, keeper: RecordKeeper, record: Record) -> Record:
        sender = Sender(keeper, record, self.batch_size, self.sessions, self.progress)
        marker_only = [(marker_label(self.name),)] * len(self.graph.node_tables)
        sender.send_nodes(self.graph, marker_only if self.bare else own_labels(self.graph, self.name))
        keeper.require_ownership()
        # Built from the finished nodes in the background, which is cheaper than node by node.
        create_indexes(self.client, record.labels, bare=self.bare)
        relationships = sender.send_edges(self.graph)
        return _finish(keeper, self.graph, replace(record, relationships=relationships), self.bare)


def bare_name(graph: Graph) -> str:
    """A bare load is a dataset until its last step, so that lost replies and kills cannot double it."""
    seed = None if graph.seed_was_drawn else graph.seed
    identity = json.dumps([recipe_identity(graph.recipe), seed], sort_keys=True)
    return "bare-" + sha256(identity.encode()).hexdigest()[:12]


def adopt_import(graph: Graph, connection: Connection, name: str | None, relationships: int) -> None:
    """Give a graph that the import tool stored its indexes and, unless it is bare, its record."""

    def adopt(client: Client) -> None:
        if name is None:
            await_indexes(client, {label for table in graph.node_tables for label in table.labels}, bare=True)
            return
        with exclusive(client, name, 0, SILENT) as keeper:
            record = keeper.take_over() or keeper.create(graph)
            _finish(keeper, graph, replace(record, relationships=relationships), bare=False)

    with_client(connection, 0, adopt)


def _finish(keeper: RecordKeeper, graph: Graph, record: Record, bare: bool) -> Record:
    record = replace(record, nodes=graph.node_count)
    keeper.require_ownership()
    if not bare:
        create_constraints(keeper.client, graph, record.name)
    await_indexes(keeper.client, record.labels, bare=bare)
    census = take_census(keeper.client, record)
    if census.lacks_part_of(record):
        keeper.require_ownership()
        raise RunError(
            f"{census.compared_with(record)} Part of it was deleted during the load: run it again."
        )
    state = State.UNMARKING if bare else State.COMPLETE
    keeper.enter(state, record.nodes, record.relationships)
    return replace(record, state=state)
