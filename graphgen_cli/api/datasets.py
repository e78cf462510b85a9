"""List, verify and remove the datasets in a database."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from graphgen_cli import graph as core
from graphgen_cli.api.arguments import checked
from graphgen_cli.api.graph import Graph, core_of
from graphgen_cli.api.loading import dataset_name, transaction_size
from graphgen_cli.api.recipes import regenerate
from graphgen_cli.api.server import Server, reach
from graphgen_cli.database.client import Client, with_client
from graphgen_cli.database.datasets.census import take_census
from graphgen_cli.database.datasets.lock import exclusive
from graphgen_cli.database.datasets.record import (
    Record,
    State,
    UnreadableRecordError,
    dataset_names,
    read_record,
)
from graphgen_cli.database.datasets.removal import remains_without_record, remove_dataset
from graphgen_cli.database.datasets.verification import find_differences
from graphgen_cli.errors import InputError, RunError
from graphgen_cli.machine import require_memory
from graphgen_cli.names import suggestion
from graphgen_cli.progress import LOGGED, Progress
from graphgen_cli.recipes import DIGEST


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
    """True if there are no `differences`."""

    dataset: str
    nodes: int
    edges: int
    differences: tuple[str, ...]

    def __bool__(self) -> bool:
        return not self.differences


@dataclass(frozen=True)
class Removed:
    """What `clean` removed."""

    dataset: str
    found: bool
    nodes: int = 0
    edges: int = 0


@checked
def list_datasets(server: Server | str, *, progress: Progress = LOGGED) -> list[Dataset]:
    """In the order of their names."""

    def run(client: Client) -> list[Dataset]:
        return [found for name in dataset_names(client) if (found := _listing(client, name))]

    return with_client(*reach(server, progress), run)


@checked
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


@checked
def clean(
    server: Server | str,
    *,
    dataset: str | None = None,
    force: bool = False,
    batch_size: int | None = None,
    progress: Progress = LOGGED,
) -> Removed:
    """Remove the dataset, its record and its indexes. A dataset that is not there is no error."""
    name, rows = dataset_name(dataset), transaction_size(batch_size)
    connection, wait = reach(server, progress)

    def run(client: Client) -> Removed:
        with exclusive(client, name, wait, progress) as keeper:
            record = keeper.take_over() or remains_without_record(keeper)
            if record is None:
                return Removed(name, found=False)
            rows.fit_to_server(client, 1, progress)
            return Removed(name, True, *remove_dataset(keeper, record, rows, force, progress))

    return with_client(connection, wait, run)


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
    if origin is not None and "from" not in record.recipe:
        raise InputError(f"Dataset {record.name!r} was not read from anywhere. Remove --from.")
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
