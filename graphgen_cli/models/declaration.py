"""A model declares itself once; its options, validation and reference entry derive from that."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from inspect import cleandoc
from typing import Any

import numpy as np

from graphgen_cli.columns import Array, ColumnType
from graphgen_cli.errors import InputError
from graphgen_cli.graph import EdgeTable, Graph, Ids, NodeBatch, NodeTable
from graphgen_cli.models.parameters import MAX_EDGES, MAX_NODES, BadValueError, Parameter
from graphgen_cli.names import option_name
from graphgen_cli.randomness.streams import Stream
from graphgen_cli.recipes import FILES, MAX_STORED_VALUES, fingerprint

MAX_STORED_NODES = (1 << 32) - 1
"""For models that keep earlier edges, as 32-bit ids."""
COUNTLESS_BITS = 80
"""A model may stop working out a size that has reached this many bits: it is refused without its digits."""


class ImpossibleError(Exception):
    """No such graph exists. The message follows the model's name: "needs -k below -n, got …"."""


@dataclass(frozen=True)
class Model:
    name: str
    aliases: tuple[str, ...]
    parameters: Sequence[Parameter]
    build: Callable[..., Graph]
    example: str
    cost: str
    source: str
    grow: Callable[..., Graph] | None = None
    """For a model that can start from a given graph: like `build`, with that graph after the stream."""
    picture: str | None = None
    """The options for the gallery, where the example is too large to show anything."""

    @property
    def title(self) -> str:
        return f"{self.name} ({', '.join(self.aliases)})" if self.aliases else self.name

    @property
    def definition(self) -> str:
        return cleandoc(self.build.__doc__ or "")

    @property
    def summary(self) -> str:
        return self.definition.partition("\n")[0]

    @property
    def example_command(self) -> str:
        return f"graphgen --model {self.name} {self.example}".strip()

    def generate(self, options: Mapping[str, Any], seed: int, start: Graph | None = None) -> Graph:
        values, stream = self._read(options), Stream.from_seed(seed).child(self.name)
        try:
            graph = (
                self.grow(stream, start, **values) if self.grow and start else self.build(stream, **values)
            )
            # Not `node_count`: `len` fails on a range past 2⁶³.
            check_size(
                max((table.ids.stop for table in graph.node_tables), default=0), graph.expected_edge_count
            )
        except ImpossibleError as error:
            raise InputError(f"{self.name} {error}") from None
        if graph.directed and options.get("directed") is False and "directed" not in values:
            raise InputError(f"{self.name} is always directed, got --directed false. Remove it.")
        return replace(graph, recipe=self._recipe(options, values), seed=seed)

    def _recipe(self, options: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
        chosen, files = {}, {}
        for parameter in self.parameters:
            name, value = parameter.name, values[parameter.name]
            # Defaults stay out, so that a model can gain an option without changing old recipes.
            if np.array_equal(value, self._default(parameter)):
                continue
            path = _path_in(options[name]) if np.size(value) > MAX_STORED_VALUES else None
            chosen[name] = parameter.for_recipe(value) if path is None else fingerprint(value)
            # A pipe cannot be read again, and JSON cannot hold a name that is not Unicode.
            if path is not None and os.path.isfile(path) and path.isprintable():  # noqa: PTH113
                files[name] = path
        return {"model": self.name, "options": chosen} | ({FILES: files} if files else {})

    def _read(self, options: Mapping[str, Any]) -> dict[str, Any]:
        declared = {parameter.name for parameter in self.parameters}
        for name, value in options.items():
            # A switch that is off asks for nothing, as in `--directed false`.
            if name not in declared and value is not None and value is not False:
                taken = ", ".join(parameter.option for parameter in self.parameters) or "no options"
                raise InputError(
                    f"{self.name} does not use {option_name(name)}. Remove it; it takes {taken}."
                )
        return {p.name: self._read_one(p, options.get(p.name)) for p in self.parameters}

    @staticmethod
    def _default(parameter: Parameter) -> Any:
        return None if parameter.default is None else parameter.read(parameter.default)

    def _read_one(self, parameter: Parameter, value: Any) -> Any:
        if value is None:
            if parameter.required:
                raise InputError(
                    f"{self.name} needs {parameter.option}, {parameter.meaning}. "
                    f"For example: {self.example_command}"
                )
            return self._default(parameter)
        try:
            return parameter.read(value)
        except BadValueError as error:
            raise InputError(f"{self.name} needs {parameter.option} {error}") from None
        except (ValueError, TypeError, OverflowError):
            raise InputError(
                f"{self.name} needs {parameter.option} to be {parameter.rule}, got {value!r:.60}."
            ) from None


def _path_in(value: Any) -> str | None:
    """The absolute path of the file that an option's value names, if it names one."""
    if isinstance(value, str) and value.startswith("@"):
        return os.path.realpath(os.path.expanduser(value[1:]))  # noqa: PTH111
    return os.path.realpath(os.fsdecode(value)) if isinstance(value, os.PathLike) else None


def check_size(node_count: int, edge_count: int) -> None:
    """Every model's graph gets this check. A model calls it earlier if a huge size would cost it memory."""
    for count, limit, noun, smaller in (
        (node_count, MAX_NODES, "nodes", "smaller"),
        (edge_count, MAX_EDGES, "edges", "smaller or sparser"),
    ):
        if count > limit:
            size = f"about {count:,}" if count < 1 << (COUNTLESS_BITS - 1) else "more than 10^23"
            raise ImpossibleError(
                f"would have {size} {noun}, and the limit is {limit:,}. Make the graph {smaller}."
            )


def model(
    name: str,
    *aliases: str,
    parameters: Sequence[Parameter],
    example: str,
    cost: str,
    source: str,
    **more: Any,
) -> Callable[[Callable[..., Graph]], Model]:
    """Declare a function of a stream and these parameters as a model. Its docstring is the definition."""
    return lambda build: Model(name, aliases, parameters, build, example, cost, source, **more)


def plain_graph(node_count: int, edges: EdgeTable, *, directed: bool, **facts: Any) -> Graph:
    """A graph of one kind of edge on nodes without properties. `facts` are further fields of Graph."""
    return Graph((NodeTable.plain(node_count),), (edges,), directed, **facts)


def nodes_with(count: int, name: str, kind: ColumnType, values: Callable[[Ids], Array]) -> NodeTable:
    """Nodes with one property. `values` gets a batch's ids."""
    plain = NodeTable.plain(count)
    batches = plain.batches.map(lambda batch: NodeBatch(batch.ids, {name: values(batch.ids)}))
    return replace(plain, batches=batches, columns={name: kind})
