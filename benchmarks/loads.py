"""Loads into one local Neo4j, beside the usual loader and the server working alone.

Every load gets a label of its own and nothing is deleted, since reusing freed records would slow later ones.
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
import psutil

from benchmarks.measure import (
    GRAPHGEN,
    MIB,
    Run,
    against,
    alternate,
    median_ratio,
    median_seconds,
    peak_mib,
    print_header,
    print_row,
    run_process,
)
from graphgen_cli.database.client import Client, open_client
from graphgen_cli.database.datasets.plan import Plan
from graphgen_cli.database.local import LocalServer
from graphgen_cli.execution.disjoint import run_disjoint

# `make bench` puts the Rust packer here, so that graphgen itself runs as a plain install does.
RUST_PACKER = Path(sys.prefix, "neo4j-rust-ext")
_LABELS = (f"Load{number}" for number in count())


@dataclass(frozen=True)
class Job:
    options: str
    nodes: int
    edges: int


SMALL = [Job("ba -n 200k -m 5", 200_000, 999_975), Job("er -n 200k -m 1M", 200_000, 1_000_000)]
LARGE = Job("ba -n 2M -m 5", 2_000_000, 9_999_975)


def server_environment(server: LocalServer) -> dict[str, str]:
    connection = server.connection()
    return {
        "GRAPHGEN_HOME": str(server.layout.home),
        "NEO4J_URI": connection.uri,
        "NEO4J_USERNAME": connection.user,
        "NEO4J_PASSWORD": str(connection.password),
    }


class Bench:
    def __init__(self, server: LocalServer, client: Client, folder: Path) -> None:
        self._client, self._edge_list = client, folder / "edges.txt"
        self._server = psutil.Process(server.status().pid)
        self._environment = server_environment(server)

    def write_edge_list(self, job: Job) -> Run:
        return run_process([*GRAPHGEN, *_source(job), "-o", str(self._edge_list)])

    def graphgen(self, job: Job) -> Run:
        label, before = next(_LABELS), sum(self._server.cpu_times()[:2])
        command = [*GRAPHGEN, *_source(job), "--load", "--label", label, "--dataset", label]
        run = run_process(command, self._environment)
        server_seconds = sum(self._server.cpu_times()[:2]) - before
        return replace(self._checked(run, job, label), server_seconds=server_seconds)

    def usual_loader(self, job: Job) -> Run:
        label = next(_LABELS)
        script = Path(__file__).with_name("usual_loader.py")
        command = [sys.executable, str(script), str(self._edge_list), str(job.nodes), label]
        run = run_process(command, self._environment | {"PYTHONPATH": str(RUST_PACKER)})
        return self._checked(Run(float(run.output)), job, label)

    def server_alone(self, job: Job) -> Run:
        """The server reads graphgen's lanes from files: no rows over Bolt, no record, marker or index."""
        label, plan = next(_LABELS), Plan(groups=8, stripe=512, window=0)
        edges = np.loadtxt(self._edge_list, np.int64)
        started = time.perf_counter()
        ids = np.array(
            self._client.value(
                f"UNWIND range(0, $last) AS i CREATE (n:{label} {{id: i}}) RETURN collect(id(n))",
                last=job.nodes - 1,
            )
        )
        seconds = time.perf_counter() - started

        def load(path: Path) -> Iterator[None]:
            self._client.run(
                "LOAD CSV FROM $url AS row MATCH (a) WHERE id(a) = toInteger(row[0]) "
                "MATCH (b) WHERE id(b) = toInteger(row[1]) CREATE (a)-[:LINK]->(b)",
                url=path.as_uri(),
            )
            yield

        jobs = []
        for lane, rows in enumerate(plan.rows_by_lane(*edges.T)):
            for number, part in enumerate(np.array_split(rows, 1 + len(rows) // 10_000)):
                path = self._edge_list.with_name(f"lane-{lane}-{number}.csv")
                np.savetxt(path, ids[edges[part]], "%d", ",")
                jobs.append((plan.lanes[lane], load(path)))
        started = time.perf_counter()
        run_disjoint(sorted(jobs, key=lambda job: -len(job[0])), 2)
        return self._checked(Run(seconds + time.perf_counter() - started), job, label)

    def offline_import(self, job: Job) -> Run:
        return run_process([*GRAPHGEN, "db", "import", *_source(job), "--replace"], self._environment)

    def _checked(self, run: Run, job: Job, label: str) -> Run:
        stored = self._client.value(f"MATCH (:{label})-[r]->() RETURN count(r)")
        if stored != job.edges:
            raise SystemExit(f"{job.options} left {stored:,} relationships, not {job.edges:,}")
        return run


def compare_loads(folder: Path, rounds: int, only: str) -> None:
    server = LocalServer(folder / "home")
    jobs = [job for job in [*SMALL, LARGE] if only in job.options]
    try:
        print_header("First load after the server starts", "Seconds")
        for name, load in (("The usual loader", Bench.usual_loader), ("graphgen", Bench.graphgen)):
            server.stop()
            with open_client(server.start()) as client:
                bench = Bench(server, client, folder)
                bench.write_edge_list(SMALL[0])
                print_row(f"{name}, `{SMALL[0].options}`", f"{load(bench, SMALL[0]).seconds:.1f}")
        with open_client(server.connection()) as client:
            bench = Bench(server, client, folder)
            # The JVM compiles a code path during its first million relationships.
            for load in (Bench.usual_loader, Bench.server_alone):
                load(bench, SMALL[0])
            print_header(
                *("Load", "graphgen, s", "Relationships a second", "Usual loader, s", "Times faster"),
                *("Server alone, s", "Server's CPU, s", "MiB over the file job"),
            )
            rates = {job: _compare(bench, job, 1 if job is LARGE else min(rounds, 3)) for job in jobs}
        if {SMALL[0], LARGE} <= rates.keys():
            print(
                f"\nRate at 10M over the rate at 1M: {against(rates[LARGE] / rates[SMALL[0]], 0.7, digits=2)}"
            )
        print_header("Offline", "`db import`, with the server's restart, s")
        for job in jobs:
            print_row(f"`{job.options}`", f"{bench.offline_import(job).seconds:.1f}")
    finally:
        server.stop()


def _compare(bench: Bench, job: Job, rounds: int) -> float:
    file_job = bench.write_edge_list(job)
    contenders = {"ours": partial(bench.graphgen, job), "usual": partial(bench.usual_loader, job)}
    if job is not LARGE:
        contenders["alone"] = partial(bench.server_alone, job)
    runs = alternate(contenders, rounds)
    rate = job.edges / median_seconds(runs["ours"])
    added_mib = peak_mib(runs["ours"]) - peak_mib([file_job])
    print_row(
        f"`{job.options}`",
        f"{median_seconds(runs['ours']):.1f}",
        f"{rate:,.0f}",
        f"{median_seconds(runs['usual']):.1f}",
        against(median_ratio(runs["usual"], runs["ours"]), 2),
        f"{median_seconds(runs['alone']):.1f}" if "alone" in runs else "not run",
        f"{np.median([run.server_seconds for run in runs['ours']]):.1f}",
        against(added_mib, round(150 + 16 * job.nodes / MIB), at_most=True, digits=0),
    )
    return rate


def _source(job: Job) -> list[str]:
    return ["--model", *job.options.split(), "--seed", "1", "--quiet"]
