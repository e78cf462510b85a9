"""Read, measure and sample a list of 10M edges, beside NetworKit and igraph."""

import sys
from contextlib import chdir
from functools import partial
from pathlib import Path

from benchmarks.measure import (
    GRAPHGEN,
    MIB,
    against,
    alternate,
    median_ratio,
    median_seconds,
    peak_mib,
    print_header,
    print_row,
    run_process,
)

JOBS = "er -n 1M -m 10M", "ba -n 1M -m 10"
_EDGES = 10**7
_READS = {
    "NetworKit": "import networkit as nk; g = nk.graphio.EdgeListReader(' ', 0).read('g.txt')",
    "igraph": "import igraph; g = igraph.Graph.Read_Edgelist('g.txt', directed=False)",
}
# Degrees, components, both kinds of clustering, assortativity, loops and repeats.
_FIGURES = {
    "NetworKit": "d = nk.centrality.DegreeCentrality(g).run().scores(); "
    "nk.components.ConnectedComponents(g).run(); nk.centrality.LocalClusteringCoefficient(g, "
    "True).run().scores(); nk.correlation.Assortativity(g, d).run(); g.numberOfSelfLoops()",
    "igraph": "g.degree(); g.connected_components(); g.transitivity_avglocal_undirected(); "
    "g.assortativity_degree(); g.is_simple()",
}


def compare_reading(folder: Path, rounds: int, only: str) -> None:
    """graphgen's read also writes the graph out again, since it has no command that only reads."""
    print_header("List", "Work", "graphgen, s", "Beside, s", "Ratio", "Peak MiB")
    source = ["--from", "g.txt", "--quiet"]
    commands = {
        "read": [*GRAPHGEN, *source, "-o", "/dev/null"],
        "stats": [*GRAPHGEN, "stats", *source],
        "sample": [*GRAPHGEN, "sample", *source, "--seed", "1", "-o", "/dev/null"],
    }
    for peer, code in _READS.items():
        commands[f"{peer} read"] = [sys.executable, "-c", code]
        commands[f"{peer} stats"] = [sys.executable, "-c", f"{code}; {_FIGURES[peer]}"]
    for job in (job for job in JOBS if only in job):
        with chdir(folder):
            run_process([*GRAPHGEN, "--model", *job.split(), "--seed", "1", "-o", "g.txt", "--quiet"])
            runs = alternate(
                {name: partial(run_process, command) for name, command in commands.items()}, rounds
            )
        faster = {
            work: min((f"{p} {work}" for p in _READS), key=lambda n: median_seconds(runs[n]))
            for work in ("read", "stats")
        }
        for work, other, most in (
            ("read", faster["read"], 1),
            ("stats", faster["stats"], 2),
            ("sample", "read", 3),
        ):
            print_row(
                f"`{job}`",
                work,
                f"{median_seconds(runs[work]):.2f}",
                f"{median_seconds(runs[other]):.2f} {other}",
                against(median_ratio(runs[work], runs[other]), most, at_most=True, digits=2),
                against(peak_mib(runs[work]), round(150 + 40 * _EDGES / MIB), at_most=True, digits=0),
            )
