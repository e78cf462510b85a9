"""The graphs that the file benchmarks make, each of about 10M edges."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np


@dataclass(frozen=True)
class Job:
    options: str
    tenfold: str
    """The options to change for ten times the edges."""
    peers: dict[str, str] = field(default_factory=dict)
    """The call that makes such a graph, in each peer that can."""
    times_faster: float = 3
    bytes_per_edge: int | None = None
    """Where the target is not the memory that the model itself declares."""


def write_inputs(folder: Path) -> None:
    """The lists that jobs name as @FILE: power-law degrees with mean 20, and the sizes of 100 blocks."""
    for name, nodes in (("degrees", 10**6), ("more-degrees", 10**7)):
        weights = (np.arange(nodes) + 324.0) ** (-2 / 3)
        degrees = np.random.default_rng(1).permutation(np.rint(weights * 20 / weights.mean()).astype(int))
        degrees[0] += degrees.sum() % 2
        (folder / name).write_text("\n".join(map(str, degrees.tolist())) + "\n")
    (folder / "blocks").write_text("10000\n" * 100)
    (folder / "more-blocks").write_text("100000\n" * 100)


_DEGREES = "list(map(int, open('degrees')))"
_AFFINITIES = "[[1.6e-3 if a == b else 4e-6 for a in range(100)] for b in range(100)]"
_GNP = "ErdosRenyiGenerator(10**6, 2e-5)"

FIRST_MODELS = [
    Job(
        "er -n 1M -p 2e-5",
        "-n 10M -p 2e-6",
        {"NetworKit": _GNP, "igraph": "Erdos_Renyi(10**6, p=2e-5)"},
        7,
        0,
    ),
    # NetworKit has no G(n,m), so its G(n,p) of the same size stands in.
    Job(
        "er -n 1M -m 10M",
        "-n 10M -m 100M",
        {"NetworKit": _GNP, "igraph": "Erdos_Renyi(10**6, m=10**7)"},
        7,
        0,
    ),
    Job(
        "ba -n 1M -m 10",
        "-n 10M",
        {"NetworKit": "BarabasiAlbertGenerator(10, 10**6)", "igraph": "Barabasi(10**6, 10)"},
        5,
        12,
    ),
    Job(
        "ws -n 1M -k 20 -p 0.1",
        "-n 10M",
        {
            "NetworKit": "WattsStrogatzGenerator(10**6, 10, 0.1)",
            "igraph": "Watts_Strogatz(1, 10**6, 10, 0.1)",
        },
        5,
        12,
    ),
    Job("dm -n 5M", "-n 50M", {"NetworKit": "DorogovtsevMendesGenerator(5 * 10**6)"}, 5, 12),
]

WITH_PEERS = [
    *FIRST_MODELS,
    Job(
        "scale-free -n 1M -m 10M --exponent 2.5",
        "-n 10M -m 100M",
        {"igraph": "Static_Power_Law(10**6, 10**7, 2.5)"},
    ),
    Job(
        "regular -n 1M -k 20",
        "-n 10M",
        {"NetworKit": "EdgeSwitchingMarkovChainGenerator([20] * 10**6)", "igraph": "K_Regular(10**6, 20)"},
    ),
    Job("tree -n 10M", "-n 100M", {"igraph": "Tree_Game(10**7)"}),
    Job(
        "kronecker --scale 20 --edge-factor 10",
        "--scale 23 --edge-factor 12",
        {"NetworKit": "RmatGenerator(20, 10, 0.57, 0.19, 0.19, 0.05)"},
    ),
    # NetworKit's ClusteredRandomGraphGenerator tries every pair, so it would take hours.
    Job(
        "sbm --sizes @blocks --p-in 1.6e-3 --p-out 4e-6",
        "--sizes @more-blocks --p-in 1.6e-4 --p-out 4e-7",
        {"igraph": f"SBM({_AFFINITIES}, [10000] * 100)"},
    ),
    Job(
        "expected-degree --degrees @degrees",
        "--degrees @more-degrees",
        {"NetworKit": f"ChungLuGenerator({_DEGREES})", "igraph": f"Chung_Lu({_DEGREES}, loops=False)"},
    ),
    Job("euclidean -n 1M --cutoff 0.002523", "-n 10M --cutoff 0.000798", {"igraph": "GRG(10**6, 0.002523)"}),
    Job("hyperbolic -n 1M -k 20 --exponent 3", "-n 10M", {"NetworKit": "HyperbolicGenerator(10**6, 20, 3)"}),
    Job("grid --sizes 2237,2237", "--sizes 7072,7072", {"igraph": "Lattice([2237, 2237], circular=False)"}),
]

OTHERS = [
    Job("ws -n 1M -k 20 -p 0.1 --directed", "-n 10M"),
    Job("nws -n 1M -k 18 -p 0.1", "-n 10M"),
    Job("configuration --degrees @degrees", "--degrees @more-degrees"),
    Job("regular -n 1M -k 10 --directed", "-n 10M"),
    Job("tournament -n 4473", "-n 14143"),
    Job("fitness -m 10M --fitness @degrees", "-m 100M --fitness @more-degrees"),
    Job("sbm --sizes @blocks --p-in 400 --p-out 1 -m 10M", "--sizes @more-blocks -m 100M"),
    Job("gds -n 1M -k 10", "-n 10M"),
    Job("gds -n 1M -k 10 --distribution power-law", "-n 10M"),
    Job("random-bipartite --sizes 500k,500k -m 10M", "--sizes 5M,5M -m 100M"),
    Job("abcd -n 1M -k 20 --exponent 2.5 --mixing 0.2", "-n 10M"),
    Job("complete -n 4473", "-n 14143"),
    Job("cycle -n 10M", "-n 100M"),
    Job("path -n 10M", "-n 100M"),
    Job("star -n 10M", "-n 100M"),
    Job("wheel -n 5M", "-n 50M"),
    Job("complete-bipartite --sizes 3163,3163", "--sizes 10k,10k"),
    Job("complete-multipartite --sizes 1826,1826,1826", "--sizes 5774,5774,5774"),
    Job("turan -n 4715 -k 10", "-n 14908"),
    Job("ladder -k 3333334", "-k 33333334"),
    Job("circular-ladder -k 3333334", "-k 33333334"),
    Job("barbell --sizes 3163,3163", "--sizes 10k,10k"),
    Job("lollipop --sizes 3163,5M", "--sizes 10k,50M"),
    Job("binary-tree -k 23", "-k 26"),
    Job("double-binary-tree -k 22", "-k 25"),
    Job("regular-tree -k 8 --children 10", "-k 9"),
    Job("clique-ring -k 10 --cliques 217400", "--cliques 2174000"),
    Job("roach -k 2M", "-k 20M"),
]
