"""A dataset's record in the database, and the lane nodes that hold its progress while it loads."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from graphgen_cli.cypher import quoted
from graphgen_cli.database.datasets.plan import Plan
from graphgen_cli.errors import RunError
from graphgen_cli.graph import Graph
from graphgen_cli.version import __version__

if TYPE_CHECKING:
    from graphgen_cli.database.client import Client

FORMAT_VERSION = 1
RESERVED_PREFIX = "_Graphgen"
RECORD = f"{RESERVED_PREFIX}Dataset"
LANE = f"{RESERVED_PREFIX}Lane"


class State(StrEnum):
    LOADING = "loading"
    COMPLETE = "complete"
    REMOVING = "removing"
    UNMARKING = "unmarking"


def marker_label(name: str) -> str:
    return f"{RESERVED_PREFIX}_{name}"


@dataclass(frozen=True)
class Lane:
    node: int
    """Neo4j's id of the lane's node."""
    done: int


@dataclass(frozen=True)
class Record:
    name: str
    state: State
    recipe: Mapping[str, Any] | None = None
    """None for the remains of a dataset whose record was deleted by hand."""
    seed: int | None = None
    directed: bool | None = None
    labels: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    plan: Plan | None = None
    nodes: int = 0
    """Committed so far, like `relationships`."""
    relationships: int = 0
    lanes: tuple[Lane, ...] = ()

    @property
    def marker(self) -> str:
        return quoted(marker_label(self.name))

    @property
    def knows_its_counts(self) -> bool:
        """False once the record or one of its lanes has been deleted by hand."""
        return self.recipe is not None and (self.plan is None or len(self.plan.lanes) == len(self.lanes))


class TakenOverError(RunError):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"Another run took over dataset {name!r}, or its record was deleted. Run the command again."
        )


class UnreadableRecordError(RunError):
    """The record is of a newer format, or was edited by hand."""


def dataset_names(client: Client) -> list[str]:
    return sorted(client.value(f"MATCH (d:{RECORD}) RETURN collect(DISTINCT toString(d.name))"))


def read_record(client: Client, name: str) -> Record | None:
    rows = client.run(
        f"MATCH (d:{RECORD} {{name: $name}}) OPTIONAL MATCH (lane:{LANE} {{dataset: $name}}) "
        "WITH d, lane ORDER BY lane.number RETURN d, collect(id(lane)), collect(lane.done)",
        name=name,
    )
    if len(rows) > 1:
        raise UnreadableRecordError(
            f"Dataset {name!r} has {len(rows)} records. "
            f"Delete its :{RECORD} nodes, then run `graphgen clean` for it."
        )
    return next((_parse(stored, tuple(map(Lane, nodes, done))) for stored, nodes, done in rows), None)


def labels_in_use(client: Client) -> set[str]:
    """A dataset on its way out does not count, or two that go together would each leave their index."""
    statement = f"MATCH (d:{RECORD}) WHERE d.state <> $gone UNWIND d.labels AS label RETURN collect(label)"
    return set(client.value(statement, gone=State.REMOVING.value))


class RecordKeeper:
    """Changes to one dataset's record. A run that has lost the dataset to another changes nothing."""

    def __init__(self, client: Client, name: str, run: str) -> None:
        self.client, self.name, self.run = client, name, run

    def take_over(self) -> Record | None:
        """Waits for any transaction that a dead run still has under way, and shuts out later ones."""
        # Reading first keeps a record of a newer format untouched.
        if read_record(self.client, self.name) is None:
            return None
        self.client.run(
            f"MATCH (d:{RECORD} {{name: $name}}) SET d.run = $run "
            f"WITH d MATCH (lane:{LANE} {{dataset: $name}}) SET lane.run = $run",
            name=self.name,
            run=self.run,
        )
        return read_record(self.client, self.name)

    def create(self, graph: Graph) -> Record:
        plan = Plan.for_graph(graph)
        return self._create(
            len(plan.lanes),
            state=State.LOADING.value,
            recipe=json.dumps(graph.recipe, sort_keys=True, ensure_ascii=False),
            seed=graph.seed,
            directed=graph.directed,
            labels=sorted({label for table in graph.node_tables for label in table.labels}),
            types=sorted({table.type for table in graph.edge_tables}),
            plan=json.dumps(asdict(plan)),
            nodes=graph.node_count,
        )

    def create_for_remains(self) -> Record:
        return self._create(0, state=State.REMOVING.value)

    def enter(self, state: State, nodes: int, relationships: int) -> None:
        """Leave the loading state, whose lanes give way to these counts."""
        entered = self.as_owner(
            "SET d.state = $state, d.nodes = $nodes, d.relationships = $relationships WITH d "
            f"OPTIONAL MATCH (lane:{LANE} {{dataset: $name}}) DETACH DELETE lane RETURN count(d)",
            state=state.value,
            nodes=nodes,
            relationships=relationships,
        )
        if not entered:
            raise TakenOverError(self.name)

    def delete(self) -> None:
        if not self.as_owner("DETACH DELETE d RETURN count(*)") and read_record(self.client, self.name):
            raise TakenOverError(self.name)

    def as_owner(self, statement: str, /, **parameters: Any) -> Any:
        """Run the statement with the record as `d`, or on no row if the dataset is no longer this run's."""
        # The write takes the record's lock, so the owner cannot change between the check and the commit.
        return self.client.value(
            f"MATCH (d:{RECORD} {{name: $name}}) SET d.updated = datetime() "
            f"WITH d WHERE d.run = $run {statement}",
            name=self.name,
            run=self.run,
            **parameters,
        )

    def require_ownership(self) -> None:
        if not self.as_owner("RETURN count(d)"):
            raise TakenOverError(self.name)

    def _create(self, lanes: int, **properties: Any) -> Record:
        # Without a constraint MERGE takes no lock, so a retry beside its first attempt would make two.
        self.client.run_alone(
            f"dataset {self.name!r}",
            f"MERGE (d:{RECORD} {{name: $name}}) ON CREATE SET d += $properties, d.run = $run "
            "WITH d WHERE d.run = $run UNWIND range(0, $lanes - 1) AS number "
            f"MERGE (lane:{LANE} {{dataset: $name, number: number}}) "
            "ON CREATE SET lane.done = 0, lane.run = $run",
            name=self.name,
            run=self.run,
            lanes=lanes,
            properties={"format": FORMAT_VERSION, "graphgen_version": __version__, **properties},
        )
        record = read_record(self.client, self.name)
        self.require_ownership()
        if record is None:
            raise TakenOverError(self.name)
        return record


def _parse(stored: Mapping[str, Any], lanes: tuple[Lane, ...]) -> Record:
    name = stored.get("name")
    try:
        if stored["format"] > FORMAT_VERSION:
            raise UnreadableRecordError(
                f"Dataset {name!r} was stored by a newer graphgen (record format {stored['format']}). "
                "Upgrade graphgen."
            )
        state, nodes, relationships = (
            State(stored["state"]),
            stored.get("nodes", 0),
            stored.get("relationships", 0),
        )
        if state is State.LOADING:
            # All the nodes go first, and `nodes` is how many there will be.
            done = sum(lane.done for lane in lanes)
            nodes, relationships = min(done, nodes), max(done - nodes, 0)
        return Record(
            stored["name"],
            state,
            recipe=json.loads(stored.get("recipe", "null")),
            seed=stored.get("seed"),
            directed=stored.get("directed"),
            labels=tuple(stored.get("labels", ())),
            types=tuple(stored.get("types", ())),
            plan=Plan(**json.loads(stored["plan"])) if state is State.LOADING else None,
            nodes=nodes,
            relationships=relationships,
            lanes=lanes,
        )
    except (KeyError, TypeError, ValueError):
        raise UnreadableRecordError(
            f"The record of dataset {name!r} was edited and cannot be read. "
            f"Delete its :{RECORD} node, then run `graphgen clean` for it."
        ) from None
