"""The `payments` schema into files beside GraphFaker's bank, and into Neo4j beside the usual loader."""

import json
import re
import shutil
import sys
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from benchmarks.loads import RUST_PACKER, server_environment
from benchmarks.measure import (
    GRAPHGEN,
    MIB,
    Run,
    against,
    alternate,
    median_ratio,
    median_seconds,
    peak_mib,
    peak_with_workers,
    print_header,
    print_row,
    run_process,
)
from graphgen_cli.database.client import open_client
from graphgen_cli.database.local import LocalServer
from graphgen_cli.schema.bundled import schema_text

# `make bench` gives it an environment of its own, since the Neo4j driver would import its pandas.
GRAPHFAKER = [str(Path(sys.prefix, "graphfaker/bin/graphfaker")), "generate", "fraud", "--scale", "0.1"]
FILE_SCALE, LOAD_SCALE = 100, 5
TARGETS = {"parquet": 8, "csv": 4}


def compare_schema_files(folder: Path, rounds: int, only: str) -> None:
    output = folder / "out"

    def writing(command: list[str]) -> Run:
        run = run_process(command)
        shutil.rmtree(output)
        return run

    def command(kind: str, scale: int) -> list[str]:
        return [*_payments("payments", scale), "--format", kind, "-o", str(output), "--json"]

    def memory(kind: str, scale: int) -> str:
        peak = peak_with_workers(command(kind, scale))
        shutil.rmtree(output)
        return against(max(peak / MIB, peak_mib(runs[kind])), 400, at_most=True, digits=0)

    kinds = [kind for kind in TARGETS if only in kind]
    peer = partial(writing, [*GRAPHFAKER, "--seed", "1", "--out", str(output), "--json", "--quiet"])
    runs = alternate(
        {"peer": peer} | {kind: partial(writing, command(kind, FILE_SCALE)) for kind in kinds}, rounds
    )
    manifest = json.loads(runs["peer"][0].output)
    peer_rows = sum(manifest["node_counts"].values()) + sum(manifest["edge_counts"].values())
    print_header(
        "Job", "Rows", "Seconds", "Times the rows a second", "Peak MiB", "At ten times the size, MiB"
    )
    seconds, peak = median_seconds(runs["peer"]), peak_mib(runs["peer"])
    print_row("GraphFaker, Parquet", f"{peer_rows:,}", f"{seconds:.1f}", "1", f"{peak:,.0f}", "not run")
    for kind in kinds:
        summary = json.loads(runs[kind][0].output)
        rows = summary["nodes"] + summary["edges"]
        print_row(
            f"graphgen, {kind}",
            f"{rows:,}",
            f"{median_seconds(runs[kind]):.1f}",
            against(median_ratio(runs["peer"], runs[kind]) * rows / peer_rows, TARGETS[kind]),
            memory(kind, FILE_SCALE),
            memory(kind, 10 * FILE_SCALE),
        )


def compare_schema_loads(folder: Path, rounds: int, only: str) -> None:
    """Every load gets labels and types of its own, and the first of each only warms the server up."""
    server, numbers = LocalServer(folder / "home"), count()
    try:
        with open_client(server.start()) as client:
            environment = server_environment(server)

            def load(is_ours: bool) -> Run:
                number, path = next(numbers), folder / "payments.yaml"
                names = r"\b(Customer|Person|Account|Merchant|Device|Counterparty)\b"
                path.write_text(re.sub(names, rf"\g<1>{number}", schema_text("payments")))
                source, before = _payments(str(path), LOAD_SCALE), client.value("RETURN COUNT { ()-->() }")
                if is_ours:
                    run = run_process([*source, "--load", "--dataset", str(number)], environment)
                else:
                    run_process([*source, "-o", str(folder / "rows.parquet")])
                    command = [
                        sys.executable,
                        "-m",
                        "benchmarks.usual_property_loader",
                        str(folder / "rows.parquet"),
                    ]
                    run = Run(
                        float(run_process(command, environment | {"PYTHONPATH": str(RUST_PACKER)}).output)
                    )
                return replace(run, output=str(client.value("RETURN COUNT { ()-->() }") - before))

            runs = alternate({"usual": partial(load, False), "ours": partial(load, True)}, 1 + rounds)
    finally:
        server.stop()
    usual, ours = runs["usual"][1:], runs["ours"][1:]
    print_header("Load", "Relationships", "graphgen, s", "Usual loader's", "Usual loader, s", "Times faster")
    print_row(
        f"`payments --scale-factor {LOAD_SCALE}`",
        *(
            cell
            for each in (ours, usual)
            for cell in (f"{int(each[0].output):,}", f"{median_seconds(each):.1f}")
        ),
        against(median_ratio(usual, ours), 1.5, digits=2),
    )


def _payments(schema: str, scale: int) -> list[str]:
    return [*GRAPHGEN, "--schema", schema, "--scale-factor", str(scale), "--seed", "1", "--quiet"]
