import json
from functools import reduce

import numpy as np
import pytest

from graphgen_cli.errors import InputError
from graphgen_cli.models import kronecker
from graphgen_cli.randomness.permutations import scrambled
from graphgen_cli.randomness.streams import Stream
from tests.core import generate
from tests.graphs import edge_array, edge_list
from tests.running import graphgen
from tests.statistics import LEVEL, fit

EVERY_DRAW = {"self_loops": True, "parallel_edges": True}


def unscrambled(edges, scale, seed):
    ids = scrambled(Stream.from_seed(seed).child("kronecker").child("ids"), np.arange(1 << scale), scale)
    assert sorted(ids) == list(range(1 << scale))
    return np.argsort(ids)[edges]


@pytest.mark.parametrize("levels_a_draw", [2, 7])
@pytest.mark.parametrize("abc", [(0.57, 0.19, 0.19), (0.2, 0.5, 0)])
def test_draws_follow_the_kronecker_power(monkeypatch, abc, levels_a_draw):
    monkeypatch.setattr(kronecker, "_LEVELS_A_DRAW", levels_a_draw)
    graph = generate("kronecker", scale=5, edge_factor=5000, abc=abc, seed=1, **EVERY_DRAW)
    cells = unscrambled(edge_array(graph), 5, seed=1) @ [32, 1]

    def chances(a, b, c):
        return dict(enumerate(reduce(np.kron, [np.array([[a, b], [c, 1 - a - b - c]])] * 5).reshape(-1)))

    assert len(cells) == graph.expected_edge_count == 160_000
    assert fit(cells, chances(*abc)) > LEVEL > fit(cells, chances(abc[0] - 0.01, *abc[1:]))


@pytest.mark.parametrize("self_loops", [False, True])
@pytest.mark.parametrize("parallel_edges", [False, True])
def test_the_switches_only_drop_draws(self_loops, parallel_edges):
    draws = edge_list(generate("rmat", scale=13, seed=2, **EVERY_DRAW))
    kept = [(u, v) for u, v in draws if self_loops or u != v]
    graph = generate("rmat", scale=13, seed=2, self_loops=self_loops, parallel_edges=parallel_edges)
    edges = edge_list(graph)
    assert edges == (kept if parallel_edges else sorted(set(kept)))
    assert graph.expected_edge_count == pytest.approx(len(edges), rel=0.005)


def test_the_hub_moves_with_the_seed():
    hubs = {
        np.bincount(edge_array(generate("rmat", scale=10, seed=seed))[:, 0]).argmax() for seed in range(10)
    }
    assert len(hubs) >= 9


def test_ids_pass_32_bits():
    batch = next(iter(generate("rmat", scale=36, seed=1, **EVERY_DRAW).edge_tables[0].batches))
    assert 0 <= batch.sources.min() < 2**32 < 2**35 < batch.sources.max() < 2**36


def test_the_summary_counts_the_dropped_draws(tmp_path):
    result = graphgen(
        "-M", "kronecker", "--scale", 8, "--edge-factor", 16, "-o", tmp_path / "g.txt", "--json"
    )
    dropped = 4096 - len((tmp_path / "g.txt").read_text().splitlines())
    assert json.loads(result.stdout)["dropped"] == dropped > 0
    assert f"Dropped {dropped:,} of 4,096 draws" in result.stderr


@pytest.mark.parametrize(
    ("options", "fragment"),
    [
        ({"scale": 3, "abc": "0.5,0.4,0.2"}, "at most 1"),
        ({"scale": 3, "abc": "0.5,0.4"}, "3 numbers"),
        ({"scale": 33}, "--parallel-edges"),
        ({"scale": 30, "edge_factor": "1M"}, "limit"),
    ],
)
def test_impossible_options_are_refused(options, fragment):
    with pytest.raises(InputError, match=fragment):
        generate("kronecker", **options)
