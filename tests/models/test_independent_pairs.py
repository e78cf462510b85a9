"""Models whose pairs are independent, against each pair's probability as the definition gives it."""

import numpy as np
import pytest
from scipy import stats

from graphgen_cli.errors import InputError
from graphgen_cli.models.methods import tiles
from tests.core import generate
from tests.graphs import assert_keeps_promises, assert_simple, edge_array, edge_list, sample_graphs
from tests.models.slow import pairs_of
from tests.statistics import LEVEL, coin, exact_distribution, fit

SIZES = [3, 0, 4, 2]
BLOCK = np.repeat(range(4), SIZES)
MATRIX = np.array([[0.9, 0.5, 0.1, 0], [0.5, 1, 0.5, 0.5], [0.1, 0.5, 0.4, 1], [0, 0.5, 1, 0.7]])
SAME = np.eye(4, dtype=bool)
PARTNERS = np.arange(4)[:, None] == np.arange(4) ^ 1
NEIGHBOURS = [[1, 0, 2, 0.5], [9, 0, 0, 0], [9, 9, 3, 1], [9, 9, 9, 0.25]]
FROM_NEIGHBOURS = np.array(
    [[1 / 2, 0, 2 / 4, 1 / 4], [0, 0, 0, 0], [2 / 4, 0, 1, 1 / 2], [1 / 4, 0, 1 / 2, 1 / 4]]
)
FROM_SHORT_FORM = np.array(
    [[1 / 2, 0, 1 / 4, 1 / 2], [0, 0, 0, 0], [1 / 4, 0, 1 / 3, 1 / 2], [1 / 2, 0, 1 / 2, 1]]
)
WEIGHTS = np.array([9, 0, 1, 1.2, 5, 0.3, 4.5, 1e-40, 1.1])


def by_block(matrix, blocks=BLOCK):
    return np.asarray(matrix)[np.ix_(blocks, blocks)]


CASES = {
    "matrix": ("sbm", {"sizes": SIZES, "probabilities": MATRIX}, by_block(MATRIX)),
    "directed matrix": (
        "sbm",
        {"sizes": SIZES, "probabilities": np.triu(MATRIX), "directed": True},
        by_block(np.triu(MATRIX)),
    ),
    "blocks": (
        "sbm",
        {"blocks": [3, 0, 2, 0, 2, 3], "probabilities": MATRIX},
        by_block(MATRIX, [3, 0, 2, 0, 2, 3]),
    ),
    "in and out": ("sbm", {"sizes": SIZES, "p_in": 0.7, "p_out": 0.2}, by_block(np.where(SAME, 0.7, 0.2))),
    "one a block": (
        "sbm",
        {"sizes": SIZES, "p_in": [0.1, 0.2, 0.5, 1], "p_out": 0.3, "directed": True},
        by_block(np.where(SAME, [0.1, 0.2, 0.5, 1], 0.3)),
    ),
    "near-bipartite": (
        "sbm",
        {
            "sizes": SIZES,
            "near_bipartite": True,
            "p_in": 0.1,
            "p_between": 0.8,
            "p_out": 0.3,
            "directed": True,
        },
        by_block(np.select([SAME, PARTNERS], [0.1, 0.8], 0.3)),
    ),
    "neighbours": ("sbm", {"sizes": SIZES, "neighbours": NEIGHBOURS}, by_block(FROM_NEIGHBOURS)),
    "short neighbours": ("sbm", {"sizes": SIZES, "c_in": 1, "c_out": 1}, by_block(FROM_SHORT_FORM)),
    "chung-lu": ("chung-lu", {"degrees": WEIGHTS}, np.minimum(np.outer(WEIGHTS, WEIGHTS) / WEIGHTS.sum(), 1)),
    "bipartite": (
        "random-bipartite",
        {"sizes": [2, 3], "p": 0.3, "directed": True},
        by_block([[0, 0.3], [0.3, 0]], [0, 0, 1, 1, 1]),
    ),
    "bipartite by count": (
        "random-bipartite",
        {"sizes": [3, 2], "m": 2},
        by_block([[0, 1 / 3], [1 / 3, 0]], [0, 0, 0, 1, 1]),
    ),
}


def frequencies_fit(counts, runs, chances):
    """The least p-value of any cell's count, with Bonferroni's correction."""
    law = stats.binom(runs, chances)
    return 2 * counts.size * np.minimum(law.cdf(counts), law.sf(counts - 1)).min()


@pytest.mark.parametrize("own_batch_edges", [1, 1000], ids=["tiles alone", "tiles together"])
@pytest.mark.parametrize("case", CASES)
def test_each_pair_has_its_probability(monkeypatch, case, own_batch_edges):
    monkeypatch.setattr(tiles, "_OWN_BATCH_EDGES", own_batch_edges)
    model, options, chances = CASES[case]
    possible = ~np.eye(len(chances), dtype=bool)
    chances = chances * (possible if options.get("directed") else np.triu(possible))
    counts = np.zeros(chances.shape)
    for seed in range(500):
        np.add.at(counts, tuple(edge_array(generate(model, seed=seed, **options)).T), 1)

    assert frequencies_fit(counts, 500, chances) > LEVEL
    biased = np.random.default_rng(0).binomial(500, np.where(chances < 1, 0.65 * chances, 1))
    assert frequencies_fit(biased, 500, chances) < LEVEL


def test_pairs_in_different_tiles_are_independent():
    def chances(within, between):
        return exact_distribution(
            lambda choose: tuple(
                (u, v) for u, v in pairs_of(4, False) if choose(coin(within if u // 2 == v // 2 else between))
            )
        )

    graphs = sample_graphs("sbm", 2000, sizes=[2, 2], p_in=0.6, p_out=0.3)
    assert fit(graphs, chances(0.6, 0.3)) > LEVEL > fit(graphs, chances(0.6, 0.35))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "sizes", [[50_000, 50_000], [40] * 3000, [10**10, 10**10]], ids=["few", "many", "huge"]
)
def test_large_block_models_have_the_expected_edges_within_and_between(sizes, directed):
    within = len(sizes) * sizes[0] * (sizes[0] - 1) / (1 if directed else 2)
    between = sum(sizes) * (sum(sizes) - sizes[0]) / (1 if directed else 2)
    graph = generate("sbm", sizes=sizes, p_in=2e5 / within, p_out=1e5 / between, directed=directed, seed=1)
    edges = edge_array(graph)
    assert_simple(edges, sum(sizes), directed)
    blocks = edges // sizes[0]
    assert graph.expected_edge_count == 300_000
    assert (blocks[:, 0] == blocks[:, 1]).sum() == pytest.approx(2e5, rel=0.01)
    assert (blocks[:, 0] != blocks[:, 1]).sum() == pytest.approx(1e5, rel=0.015)


def test_degrees_follow_their_weights_in_a_large_graph():
    weights = np.random.default_rng(1).permutation(np.repeat([1.0, 3, 3.3, 40], 10_000))
    graph = generate("chung-lu", degrees=weights, seed=1)
    edges = assert_keeps_promises(graph)
    degrees = np.bincount(edges.reshape(-1), minlength=len(weights))
    assert len(edges) == pytest.approx(graph.expected_edge_count, rel=0.01)
    for weight in (1, 3, 3.3, 40):
        assert degrees[weights == weight].mean() == pytest.approx(weight, abs=4 * (weight / 10_000) ** 0.5)


@pytest.mark.parametrize(
    ("model", "options", "blocks"),
    [
        ("sbm", {"sizes": SIZES, "p_in": 0, "p_out": 0}, BLOCK.tolist()),
        ("sbm", {"blocks": [2, 0, 2], "p_in": 0, "p_out": 0}, [2, 0, 2]),
        ("random-bipartite", {"sizes": [0, 2], "p": 1}, [1, 1]),
    ],
)
def test_nodes_know_their_block(model, options, blocks):
    graph = generate(model, seed=1, **options)
    assert [b for batch in graph.node_tables[0].batches for b in batch.properties["block"].tolist()] == blocks
    assert edge_list(graph) == []


def test_a_tournament_tosses_each_pair_fairly():
    def chances(forward):
        return exact_distribution(
            lambda choose: tuple(
                sorted(pair if choose(coin(forward)) else pair[::-1] for pair in pairs_of(4, False))
            )
        )

    graphs = sample_graphs("tournament", 2000, n=4)
    assert fit(graphs, chances(0.5)) > LEVEL > fit(graphs, chances(0.55))
    edges = assert_keeps_promises(generate("tournament", n=600, seed=1))
    assert np.array_equal(np.sort(edges, axis=1), pairs_of(600, False))


@pytest.mark.parametrize(
    ("options", "fragment"),
    [
        ({"sizes": [2, 2]}, "got none"),
        ({"sizes": [2, 2], "p_in": 1}, "got --p-in."),
        ({"p_in": 1, "p_out": 0}, "either --sizes or --blocks"),
        ({"sizes": [2, 2], "p_in": [1, 1, 1], "p_out": 0}, "one for each of 2 blocks"),
        ({"sizes": [2, 2], "p_in": 1.5, "p_out": 0}, "gives 1.5"),
        ({"sizes": [2, 2], "c_in": 3, "c_out": 0}, "--c-in --c-out gives 3"),
        ({"sizes": [2, 2], "probabilities": "1,0.2;0.3,1"}, "0.2 from block 0 to 1"),
        ({"blocks": [1, 2], "probabilities": "1,0;0,1"}, "blocks 0 to 2"),
        ({"sizes": [2, 2, 2], "near_bipartite": True, "p_in": 0, "p_between": 1}, "even number"),
        ({"sizes": [2, 2], "p_in": 1, "p_out": 0, "m": 3}, "room for 2 edges"),
    ],
)
def test_an_impossible_block_model_is_refused(options, fragment):
    with pytest.raises(InputError, match=fragment):
        generate("sbm", **options)
