"""`graphgen sample`."""

from functools import partial
from typing import Any

import click

import graphgen_cli as api
from graphgen_cli.analysis.sampling import DEFAULT_RATIO, DEFAULT_RESTART, check_sampling
from graphgen_cli.api.graph import Graph
from graphgen_cli.cli import options
from graphgen_cli.cli.command import SectionedCommand, SectionOption
from graphgen_cli.cli.generate import generate
from graphgen_cli.errors import InputError
from graphgen_cli.progress import Progress

_SHOWN_STARTS = 5

_option = partial(SectionOption, "Sample")
_OWN = [
    _option(
        "--ratio", type=float, metavar="R", help=f"The share of the nodes to keep. Default: {DEFAULT_RATIO}."
    ),
    _option("--nodes", type=options.CountType(), metavar="N", help="The number of nodes to keep, instead."),
    _option(
        "--restart-probability",
        type=float,
        default=DEFAULT_RESTART,
        metavar="P",
        help=f"The chance at each step of going back to a start node. Default: {DEFAULT_RESTART}.",
    ),
    _option(
        "--start-node", "start_nodes", multiple=True, metavar="ID", help="Repeatable. Default: one at random."
    ),
    _option("--weight-property", metavar="NAME", help="Follow edges in proportion to this property."),
    _option("--stratify", is_flag=True, help="Keep the share of each set of labels."),
]


@click.command(cls=SectionedCommand, params=[*_OWN, *options.pipeline_options()])
@click.pass_context
def sample(ctx: click.Context, /, **values: Any) -> None:
    """Cut a graph down by random walks with restarts. It takes any source and any destination."""
    if values["n"] is not None and values["model"] is None:
        raise InputError("-n sizes a model. For the size of the sample, use --nodes.")
    check_sampling(values["ratio"], values["nodes"], values["restart_probability"])

    def cut(whole: Graph, progress: Progress) -> tuple[Graph, dict[str, Any]]:
        result = api.sample(
            whole, **options.take(values, _OWN), seed=values["seed"], workers=values["workers"]
        )
        starts = result.start_nodes
        shown = ", ".join(f"{node!r:.40}" for node in starts[:_SHOWN_STARTS]) + ", …" * (
            len(starts) > _SHOWN_STARTS
        )
        progress.note(
            f"Sampled {result.node_count:,} of {whole.node_count:,} nodes, "
            f"from {len(starts):,} start node{'s' * (len(starts) > 1)}: {shown}"
        )
        return result, {"start_nodes": starts}

    generate(ctx, cut)
