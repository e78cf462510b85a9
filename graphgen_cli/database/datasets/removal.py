"""Take a dataset, or only its marks, out of the database in bounded transactions."""

from typing import Any

from graphgen_cli.database.client import TooLargeError
from graphgen_cli.database.datasets.batch_size import BatchSize
from graphgen_cli.database.datasets.census import foreign_relationships, marked_nodes
from graphgen_cli.database.datasets.constraints import drop_constraints
from graphgen_cli.database.datasets.indexes import drop_unused_indexes
from graphgen_cli.database.datasets.record import LANE, Record, RecordKeeper, State
from graphgen_cli.errors import RunError
from graphgen_cli.progress import Progress


def remains_without_record(keeper: RecordKeeper) -> Record | None:
    """A stand-in record, if nodes or lanes of the dataset are there although its record is gone."""
    remains = Record(keeper.name, State.REMOVING)
    found = keeper.client.value(
        f"RETURN EXISTS {{ (:{remains.marker}) }} OR EXISTS {{ (:{LANE} {{dataset: $name}}) }}",
        name=keeper.name,
    )
    return remains if found else None


def remove_dataset(
    keeper: RecordKeeper, record: Record, batch_size: BatchSize, force: bool, progress: Progress
) -> tuple[int, int]:
    """Returns the nodes and the relationships that it deleted."""
    client, marker = keeper.client, record.marker
    if not force and (foreign := foreign_relationships(client, record)):
        raise _foreign_error(record, f"{foreign:,} relationships" if foreign > 1 else "a relationship")
    if record.recipe is None:
        keeper.create_for_remains()
    keeper.enter(State.REMOVING, record.nodes, record.relationships)
    drop_unused_indexes(client)
    drop_constraints(client, record.name)

    # Relationships that others add from now on must stay too, unless forced.
    touching = "(n)-[r]-()" if force else f"(n)-[r]-(:{marker}) WHERE $types = [] OR type(r) IN $types"
    chosen = f"UNWIND $nodes AS node MATCH (n:{marker}) WHERE id(n) = node"
    nodes, relationships = marked_nodes(client, record), 0
    progress.begin("nodes to remove", nodes)
    while page := client.value(
        f"MATCH (n:{marker}) WITH n LIMIT $rows RETURN collect(id(n))", rows=_page(batch_size)
    ):
        relationships += _repeat(
            keeper,
            batch_size,
            f"{chosen} MATCH {touching} RETURN DISTINCT r",
            "DELETE found",
            nodes=page,
            types=list(record.types),
        )
        _repeat(keeper, batch_size, f"{chosen} AND NOT (n)--() RETURN n", "DELETE found", nodes=page)
        if client.value(f"{chosen} RETURN count(n)", nodes=page):
            keeper.require_ownership()
            if not force:
                raise _foreign_error(record, "new relationships")
        progress.advance(len(page))
    keeper.delete()
    return nodes, relationships


def unmark_dataset(keeper: RecordKeeper, record: Record, batch_size: BatchSize) -> None:
    """Leave the graph with nothing to show that it was a dataset."""
    marker = record.marker
    _repeat(keeper, batch_size, f"MATCH (n:{marker}) RETURN n", f"REMOVE found:{marker}")
    keeper.delete()


def _page(batch_size: BatchSize) -> int:
    # Finding the next relationships starts again from the page's first node, so pages stay short.
    return min(batch_size.rows, 5_000)


def _repeat(keeper: RecordKeeper, batch_size: BatchSize, query: str, change: str, **parameters: Any) -> int:
    """Change whatever the query returns, as `found`, a batch at a time. Returns how many there were."""
    # After a write, such as the owner check, a LIMIT outside a subquery reads every row before it cuts.
    statement = f"UNWIND COLLECT {{ {query} LIMIT $rows }} AS found {change} RETURN count(*)"
    total = 0
    while True:
        rows = batch_size.rows
        try:
            changed: int = keeper.as_owner(statement, rows=rows, **parameters)
        except TooLargeError as error:
            batch_size.shrink_below(rows, error)
            continue
        total += changed
        if changed < rows:
            return total


def _foreign_error(record: Record, what: str) -> RunError:
    return RunError(
        f"Dataset {record.name!r} cannot be removed: its nodes have {what} that graphgen did not make. "
        "Delete those first, or add --force to delete them too."
    )
