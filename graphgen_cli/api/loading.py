"""Load a graph into Neo4j as a dataset."""

import time
from functools import partial

from graphgen_cli import graph as core
from graphgen_cli.api.arguments import checked
from graphgen_cli.api.graph import Graph, announced
from graphgen_cli.api.recipes import regenerate
from graphgen_cli.api.server import Server, reach
from graphgen_cli.api.summary import Summary, summarised
from graphgen_cli.database.client import Client, with_client
from graphgen_cli.database.datasets.batch_size import BatchSize
from graphgen_cli.database.datasets.loading import Load, Outcome, bare_name
from graphgen_cli.database.datasets.record import (
    RESERVED_PREFIX,
)
from graphgen_cli.errors import InputError
from graphgen_cli.execution.threads import worker_count
from graphgen_cli.machine import require_memory
from graphgen_cli.names import check_name
from graphgen_cli.progress import LOGGED, Progress
from graphgen_cli.recipes import identified

DEFAULT_DATASET = "default"
_DEFAULT_BATCH_SIZE = 10_000
_MAX_BATCH_SIZE = 1_000_000
# Even on one processor, one session can pack while the server works on the other's rows.
_MIN_DEFAULT_SESSIONS = 2
_MAX_DEFAULT_SESSIONS = 4


@checked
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
    rows = transaction_size(batch_size)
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


def dataset_name(chosen: str | None) -> str:
    return DEFAULT_DATASET if chosen is None else check_name(chosen, "--dataset")


def check_labels(graph: core.Graph) -> None:
    for label in (label for table in graph.node_tables for label in table.labels):
        if label.startswith(RESERVED_PREFIX):
            raise InputError(
                f"labels that start with {RESERVED_PREFIX} mark datasets, got {label!r}. Rename it."
            )


def transaction_size(chosen: int | None) -> BatchSize:
    if chosen is not None and not 1 <= chosen <= _MAX_BATCH_SIZE:
        raise InputError(f"--batch-size must be from 1 to {_MAX_BATCH_SIZE:,}, got {chosen}.")
    return BatchSize(chosen or _DEFAULT_BATCH_SIZE)
