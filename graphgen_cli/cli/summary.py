"""What a run says once it has written or loaded a graph."""

from dataclasses import asdict
from typing import Any

import click

from graphgen_cli.api.summary import Summary
from graphgen_cli.cli.report import Reporter


def show_summary(
    summary: Summary, reporter: Reporter, as_json: bool, facts: dict[str, Any] | None = None
) -> None:
    reporter.pause()
    reporter.note(_describe(summary))
    if summary.dropped:
        reporter.note(
            f"Dropped {summary.dropped:,} of {summary.dropped + summary.edges:,} draws as loops or repeats."
        )
    if as_json:
        import json

        click.echo(json.dumps(asdict(summary) | (facts or {})))


def _describe(summary: Summary) -> str:
    direction = "directed" if summary.directed else "undirected"
    counts = f"{summary.nodes:,} nodes and {summary.edges:,} {direction} edges"
    place = (
        f"dataset {summary.dataset!r} at {summary.destination}" if summary.dataset else summary.destination
    )
    seed = "" if summary.seed is None else f" (seed {summary.seed})"
    if summary.action == "unchanged":
        return f"Nothing to do: {place} already holds {counts}{seed}."
    counts += f", part {summary.part}," if summary.part else ""
    done = f"Wrote {counts} to" if summary.action == "written" else f"Loaded {counts} into"
    text = f"{done} {place} in {summary.seconds:.2f} s{seed}."
    if summary.left_out:
        text += f"\nThis output leaves out {', '.join(summary.left_out)}; a .csv or .graphml file keeps them."
    return text
