"""From a schema's relationship to its edges, or to the reason why there can be none such."""

from dataclasses import dataclass, replace

import numpy as np

from graphgen_cli.errors import InputError
from graphgen_cli.graph import EdgeBatch, EdgeTable, Graph, Ids
from graphgen_cli.models.declaration import Model
from graphgen_cli.models.methods.out_edges import UniformTargets
from graphgen_cli.models.parameters import MAX_EDGES
from graphgen_cli.models.registry import find_model
from graphgen_cli.names import suggestion
from graphgen_cli.properties.draws import Draws
from graphgen_cli.randomness.streams import Stream
from graphgen_cli.schema.cardinalities import (
    Sides,
    Skewed,
    by_count,
    by_drawn_degree,
    by_fixed_degree,
    dealt_out,
    survey,
)
from graphgen_cli.schema.definition import Relationship, read_switch
from graphgen_cli.transforms import as_dag

_BYTES_PER_EDGE_OF_A_HUB = 200
_BYTES_PER_SKEWED_NODE = 48


@dataclass(frozen=True)
class Builder:
    """It gives a graph with no nodes, except that a model's own nodes stay in."""

    definition: Relationship
    stream: Stream
    sources: int
    targets: int
    count: int | None
    """After scaling, like the two before it."""

    def graph(self) -> Graph:
        if self.definition.model is not None:
            return self._from_model()
        if self.count is not None:
            return self._by_count(self.count)
        return self._matched() if len(self.definition.degrees) == 2 else self._by_degree()

    def _sides(self) -> Sides:
        def side(key: str, count: int) -> UniformTargets:
            exponent = self.definition.skews.get(key)
            return (
                Skewed(count, exponent, self.stream.child(key))
                if exponent and count
                else UniformTargets(count)
            )

        bars_loops = self.definition.source == self.definition.target and not self.definition.self_loops
        ends = side("sources", self.sources), side("targets", self.targets)
        return Sides(*ends, bars_loops, self.definition.parallel_edges)

    def _graph(self, edges: EdgeTable, is_reversed: bool = False, state_bytes: int = 0) -> Graph:
        if is_reversed:
            edges = replace(
                edges, batches=edges.batches.map(lambda batch: EdgeBatch(batch.targets, batch.sources))
            )
        return Graph(
            (),
            (edges,),
            directed=True,
            may_have_self_loops=self.definition.self_loops,
            may_have_parallel_edges=self.definition.parallel_edges,
            state_bytes=state_bytes,
        )

    def _by_count(self, count: int) -> Graph:
        sides = self._sides()
        room = self.sources * sides.partners
        if count > (MAX_EDGES if room and sides.parallel_edges else min(room, MAX_EDGES)):
            way_out = "Lower the count" + (", or add `parallel_edges: true`." if room else ".")
            raise self.definition.entries["count"].error(
                f"{self.sources:,} and {self.targets:,} nodes have room for {min(room, MAX_EDGES):,} "
                f"relationships, got {count:,}. {way_out}"
            )
        holds_degrees = self.definition.skews and not sides.parallel_edges
        state_bytes = _BYTES_PER_SKEWED_NODE * (self.sources + self.targets) if holds_degrees else 0
        return self._graph(by_count(self.stream, sides, count), state_bytes=state_bytes)

    def _by_degree(self) -> Graph:
        ((key, generator),) = self.definition.degrees.items()
        draws, is_reversed = generator.draws, key == "per_target"
        assert isinstance(draws, Draws)
        assert draws.bounds is not None
        sides = self._sides().reversed() if is_reversed else self._sides()
        (least, greatest), nodes = draws.bounds, sides.choosers.count
        # With repeats, a cut at the partners' number would thin a long tail for no reason.
        most = MAX_EDGES if sides.parallel_edges and sides.partners else sides.partners
        if nodes and (wanted := least if draws.is_open_ended else greatest) > most:
            label = self.definition.source if is_reversed else self.definition.target
            raise self.definition.entries[key].error(
                f"a node may need {wanted:,} {label} nodes, and has {sides.partners:,} to choose from. "
                f"Lower {key}, or raise the count of {label} or --scale-factor."
            )
        stream = self.stream.child("degrees")

        def degrees(first: int, stop: int) -> Ids:
            drawn: Ids = np.asarray(draws.draw(stream, np.arange(first, stop)))
            return drawn.clip(max=most)

        if least == greatest:
            edges, hub = by_fixed_degree(self.stream, sides, least), least
        else:
            total, hub = survey(degrees, nodes)
            edges = by_drawn_degree(self.stream, sides, degrees, total)
        hub = min(hub, greatest, most, edges.count)
        return self._graph(edges, is_reversed, _BYTES_PER_EDGE_OF_A_HUB * hub)

    def _matched(self) -> Graph:
        definition, entry = self.definition, self.definition.entries["per_target"]
        bounds = [g.draws.bounds if isinstance(g.draws, Draws) else None for g in definition.degrees.values()]
        fixed = [pair[0] for pair in bounds if pair and pair[0] == pair[1]]
        if len(fixed) != 2 or min(fixed) != 1 or definition.source == definition.target:
            raise entry.error(
                "per_source and per_target go together only between two labels, as plain numbers of "
                "which one is 1. Remove one."
            )
        per_source, per_target = fixed
        if self.sources * per_source != self.targets * per_target:
            raise entry.error(
                f"{self.sources:,} sources with {per_source:,} each and {self.targets:,} targets with "
                f"{per_target:,} each are not the same number of relationships. Change a count."
            )
        sides = self._sides() if per_target == 1 else self._sides().reversed()
        return self._graph(dealt_out(self.stream, sides, max(fixed)), per_target != 1)

    def _from_model(self) -> Graph:
        definition, entry = self.definition, self.definition.entries["model"]
        assert definition.model is not None
        if definition.source != definition.target:
            raise entry.error(
                f"a model joins nodes of one label, got {definition.source} and {definition.target}. "
                "Use per_source, per_target or count."
            )
        try:
            model = find_model(definition.model["name"])
        except InputError as error:
            raise entry.error(str(error)) from None
        options, seed = self._model_options(model), int(self.stream.words(1)[0])
        is_dag = options.pop("dag", False)
        try:
            graph = model.generate({**options, "n": self.sources}, seed)
            if graph.node_count != self.sources:
                raise InputError(f"{model.name} would have {graph.node_count:,} nodes. Choose another model.")
            return as_dag(graph, seed) if is_dag else graph
        except InputError as error:
            raise entry.error(f"{error} Here -n is the count of {definition.source}.") from None

    def _model_options(self, model: Model) -> dict[str, str | bool]:
        entry = self.definition.entries["model"]
        switches = {parameter.name: not parameter.metavar for parameter in model.parameters} | {"dag": True}
        if switches.pop("n", None) is None:
            raise entry.error(f"{model.name} is not sized by -n. `graphgen models` lists the others.")
        options: dict[str, str | bool] = {}
        for key, item in entry.mapping().items() if isinstance(entry.value, dict) else ():
            if (name := key.replace("-", "_")) == "name":
                continue
            if name == "n":
                raise item.error(f"the count of {self.definition.source} is the model's n. Remove it.")
            if name not in switches:
                hint = suggestion(name, switches)
                raise item.error(f"unknown key.{hint} The keys here are name, {', '.join(switches)}.")
            if item.text("3").startswith("@"):
                raise item.error("a model in a schema reads no file. Write the values out.")
            options[name] = read_switch(item) if switches[name] else item.text("3")
        return options
