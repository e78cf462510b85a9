"""Load a graph into Neo4j as a dataset, and list, verify and remove datasets."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from graphgen_cli import graph as core
from graphgen_cli.api.graph import Graph, announced, core_of
from graphgen_cli.api.recipes import regenerate
from graphgen_cli.api.server import Server, reach
from graphgen_cli.api.summary import Summary, summarised
from graphgen_cli.database.client import Client, with_client
from graphgen_cli.database.datasets.batch_size import BatchSize
from graphgen_cli.database.datasets.census import take_census
from graphgen_cli.database.datasets.loading import Load, Outcome, bare_name
from graphgen_cli.database.datasets.lock import exclusive
from graphgen_cli.database.datasets.record import (
    RESERVED_PREFIX,
    Record,
    State,
    UnreadableRecordError,
    dataset_names,
    read_record,
)
from graphgen_cli.database.datasets.removal import remains_without_record, remove_dataset
from graphgen_cli.database.datasets.verification import find_differences
from graphgen_cli.errors import InputError, RunError
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.machine import require_memory
from graphgen_cli.names import check_name, suggestion
from graphgen_cli.progress import LOGGED, Progress
from graphgen_cli.recipes import DIGEST, identified

DEFAULT_DATASET = "default"
_DEFAULT_BATCH_SIZE = 10_000
_MAX_BATCH_SIZE = 1_000_000
# Even on one processor, one session can pack while the server works on the other's rows.
_MIN_DEFAULT_SESSIONS = 2
_MAX_DEFAULT_SESSIONS = 4


@dataclass(frozen=True)
class Dataset:
    """A row of `graphgen datasets`."""

    name: str
    recipe: Mapping[str, Any] | None
    seed: int | None
    nodes: int
    edges: int
    state: str


@dataclass(frozen=True)
class Verdict:
    """The dataset is right if there are no `differences`."""

    dataset: str
    nodes: int
    edges: int
    differences: tuple[str, ...]


@dataclass(frozen=True)
class Removed:
    """What `clean` removed."""

    dataset: str
    found: bool
    nodes: int = 0
    edges: int = 0


def load(
    graph: Graph,
    server: Server | str,
    *,
    dataset: str | None = None,
    replace: bool = False,
    bare: bool = False,
    force: bool = False,
    batch_size: int | None = None,
    workers: int | None = None,
    progress: Progress = LOGGED,
) -> Summary:
    """Leave exactly this graph in the dataset, whatever an earlier or a concurrent run did."""
    if bare and (dataset is not None or replace):
        raise InputError(
            "--bare leaves no dataset, so it goes with neither --dataset nor --replace. Remove one."
        )
    whole = announced(graph, progress)
    require_memory(whole.state_bytes + 8 * whole.node_count)
    whole = identified(whole)
    name = bare_name(whole) if bare else dataset_name(dataset)
    check_labels(whole)
    sessions = worker_count(workers)
    if workers is None:
        sessions = min(max(sessions, _MIN_DEFAULT_SESSIONS), _MAX_DEFAULT_SESSIONS)
    rows = _batch_size(batch_size)
    connection, wait = reach(server, progress)

    def run(client: Client) -> Outcome:
        with_seed = partial(regenerate, whole.recipe, origin=whole.origin)
        return Load(
            client, whole, with_seed, name, bare, replace, force, rows, sessions, wait, progress
        ).run()

    started = time.perf_counter()
    outcome = with_client(connection, wait, run)
    facts = {"seed": outcome.seed, "dataset": None if bare else name, "action": outcome.action}
    return summarised(whole, outcome.relationships, started, connection.uri, **facts)


def list_datasets(server: Server | str, *, progress: Progress = LOGGED) -> list[Dataset]:
    """In the order of their names."""

    def run(client: Client) -> list[Dataset]:
        return [found for name in dataset_names(client) if (found := _listing(client, name))]

    return with_client(*reach(server, progress), run)


def verify(
    server: Server | str,
    *,
    dataset: str | None = None,
    graph: Graph | None = None,
    source: Graph | None = None,
    progress: Progress = LOGGED,
) -> Verdict:
    """Compare every node, relationship and property with `graph`, by default the one in the recipe.

    `source` is what the recipe reads, as `read` gives it, where that has moved or was no file.
    """
    name = dataset_name(dataset)
    given, origin = (None if each is None else core_of(each) for each in (graph, source))
    connection, wait = reach(server, progress)

    def run(client: Client) -> Verdict:
        with exclusive(client, name, wait, progress):
            record = _finished_record(client, name)
            expected = given or _graph_of(record, origin)
            require_memory(expected.state_bytes)
            differences = find_differences(client, record, expected, progress)
        return Verdict(name, record.nodes, record.relationships, tuple(differences))

    return with_client(connection, wait, run)


def clean(
    server: Server | str,
    *,
    dataset: str | None = None,
    force: bool = False,
    batch_size: int | None = None,
    progress: Progress = LOGGED,
) -> Removed:
    """Remove the dataset, its record and its indexes. A dataset that is not there is no error."""
    name, rows = dataset_name(dataset), _batch_size(batch_size)
    connection, wait = reach(server, progress)

    def run(client: Client) -> Removed:
        with exclusive(client, name, wait, progress) as keeper:
            record = keeper.take_over() or remains_without_record(keeper)
            if record is None:
                return Removed(name, found=False)
            rows.fit_to_server(client, 1, progress)
            return Removed(name, True, *remove_dataset(keeper, record, rows, force, progress))

    return with_client(connection, wait, run)


def dataset_name(chosen: str | None) -> str:
    return DEFAULT_DATASET if chosen is None else check_name(chosen, "--dataset")


def check_labels(graph: core.Graph) -> None:
    for label in (label for table in graph.node_tables for label in table.labels):
        if label.startswith(RESERVED_PREFIX):
            raise InputError(
                f"labels that start with {RESERVED_PREFIX} mark datasets, got {label!r}. Rename it."
            )


def _batch_size(chosen: int | None) -> BatchSize:
    if chosen is not None and not 1 <= chosen <= _MAX_BATCH_SIZE:
        raise InputError(f"--batch-size must be from 1 to {_MAX_BATCH_SIZE:,}, got {chosen}.")
    return BatchSize(chosen or _DEFAULT_BATCH_SIZE)


def _finished_record(client: Client, name: str) -> Record:
    record = read_record(client, name)
    if record is None:
        hint = suggestion(name, dataset_names(client))
        raise RunError(f"There is no dataset {name!r}.{hint} `graphgen datasets` lists them.")
    if record.state is not State.COMPLETE:
        raise RunError(f"Dataset {name!r} is unfinished ({record.state}). Run its last command again.")
    return record


def _graph_of(record: Record, origin: core.Graph | None) -> core.Graph:
    if not record.recipe or DIGEST in record.recipe:
        raise RunError(f"Dataset {record.name!r} has no recipe. In Python, pass its graph to verify().")
    return regenerate(record.recipe, record.seed, origin)


def _listing(client: Client, name: str) -> Dataset | None:
    try:
        record = read_record(client, name)
    except UnreadableRecordError:
        return Dataset(name, None, None, 0, 0, "unreadable")
    if record is None:
        return None
    nodes, edges, state = record.nodes, record.relationships, record.state.value
    if record.state is State.COMPLETE and not (census := take_census(client, record)).matches(record):
        nodes, edges = census.nodes, census.relationships
        state = "damaged" if census.lacks_part_of(record) else "extended"
    return Dataset(record.name, record.recipe, record.seed, nodes, edges, state)
