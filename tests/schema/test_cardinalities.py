from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import stats

from graphgen_cli.errors import InputError
from tests.core import estimate, generate
from tests.graphs import digests, edge_array, edge_list, listed, records
from tests.models.catalogue import MODELS
from tests.statistics import fit, uniform


def between(sources, targets, keys):
    """With no `targets`, A is joined to itself. Z comes first, so that no table starts at 0."""
    other = "" if targets is None else f", B: {{count: {targets}}}"
    lines = "".join(f"    {key}\n" for key in keys.split("; ") if key)
    return (
        f"nodes: {{Z: {{count: 3}}, A: {{count: {sources}}}{other}}}\n"
        f"relationships:\n  - type: T\n    from: A\n    to: {'B' if other else 'A'}\n{lines}"
    )


@settings(derandomize=True, max_examples=400, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    st.integers(0, 20),
    st.none() | st.integers(0, 20),
    st.sampled_from(["per_source", "per_target", "count"]),
    st.integers(0, 22),
    st.sampled_from(["uniform", "power_law(2)", "power_law(3)"]),
    st.booleans(),
    st.booleans(),
)
def test_a_cardinality_holds_exactly_or_is_impossible(
    schema, sources, targets, size, number, skew, loops, repeats
):
    loops = loops and targets is None
    skews = {"per_source": ["targets"], "per_target": ["sources"], "count": ["sources", "targets"]}[size]
    number *= sources if size == "count" else 1
    keys = [f"{size}: {number}", f"self_loops: {loops}", f"parallel_edges: {repeats}"]
    text = between(sources, targets, "; ".join(keys + [f"{key}: {skew}" for key in skews]))

    first = range(3, 3 + sources)
    second = first if targets is None else range(first.stop, first.stop + targets)
    pairs = {(a, b) for a, b in product(first, second) if a != b or loops}
    end, owners = (1, second) if size == "per_target" else (0, first)
    total = number if size == "count" else number * len(owners)
    if total > (len(pairs) * 10**6 if repeats else len(pairs)):
        with pytest.raises(InputError, match=f"s.yaml:6: relationships\\[1\\].{size}: "):
            schema(text)
        return
    graph = schema(text)
    edges = edge_list(graph)
    assert len(edges) == total == graph.expected_edge_count
    assert set(edges) <= pairs
    assert repeats or len(set(edges)) == total
    assert size == "count" or Counter(edge[end] for edge in edges) == Counter(dict.fromkeys(owners, number))


def test_drawn_degrees_follow_their_generator_over_many_batches(schema):
    keys = "per_source: integer(0, 4); targets: power_law(2.5); properties: {n: sequence}"
    graph = schema(between(100_000, 50, keys))
    edges = edge_array(graph)
    assert len(np.unique(edges[:, 0] << 32 | edges[:, 1])) == len(edges) == graph.expected_edge_count
    assert fit(np.bincount(edges[:, 0] - 3, minlength=100_000), uniform(range(5))) > 1e-4
    assert listed(graph.edge_tables[0], "n") == list(range(1, len(edges) + 1))
    assert graph.edge_tables[0].batches.can_skip
    assert digests(graph, 1) == digests(graph, 3)


def test_a_fixed_degree_numbers_its_edges_over_many_batches(schema):
    graph = schema(between(30_000, 9, "per_source: 7; properties: {n: sequence}"))
    assert listed(graph.edge_tables[0], "n") == list(range(1, 210_001))


def test_most_of_a_few_partners_are_drawn_one_by_one_at_their_weights(schema):
    shares = np.diff(np.arange(1, 5) ** (1 / 3))
    shares /= shares.sum()
    chances = [a * b / (1 - a) + a * b / (1 - b) for a, b in combinations(shares, 2)]
    pairs = edge_array(schema(between(20_000, 3, "per_source: 2; targets: power_law(2.5)")))[:, 1]
    counts = sorted(Counter(map(tuple, pairs.reshape(-1, 2).tolist())).values())
    assert stats.chisquare(counts, np.sort(chances) * 20_000).pvalue > 1e-4


@pytest.mark.parametrize(
    ("nodes", "keys"),
    [
        ("1e10", "per_source: 2; properties: {n: sequence}"),
        ("1e10", "per_source: integer(1, 2); properties: {n: sequence}"),
        ("1M", "count: 1e11; sources: power_law(3)"),
    ],
)
def test_a_dry_run_does_not_draw_every_degree(schema, nodes, keys):
    assert estimate(schema(between(nodes, "1M", keys))).edges > 10**10


def test_a_sum_of_degrees_past_64_bits_is_refused(schema):
    with pytest.raises(InputError, match="relationships in all"):
        schema(between("2M", 5, "per_source: integer(0, 1e13); parallel_edges: true"))


def test_a_long_tail_is_cut_at_the_number_of_partners(schema):
    degrees = Counter(
        source for source, _ in edge_list(schema(between(2000, 6, "per_source: power_law(1.5)")))
    )
    assert set(degrees.values()) == {1, 2, 3, 4, 5, 6}


@pytest.mark.parametrize(
    ("keys", "end"),
    [
        ("per_target: 1; sources: power_law(2.5)", 0),
        ("count: 40000; sources: power_law(2.5)", 0),
        ("count: 40000; parallel_edges: true; sources: power_law(2.5)", 0),
    ],
)
def test_skew_gives_each_rank_its_share(schema, keys, end):
    shares = np.diff(np.arange(1, 10) ** (1 / 3))
    counts = sorted(Counter(edge_array(schema(between(8, 40_000, keys)))[:, end].tolist()).values())
    assert stats.chisquare(counts[::-1], shares / shares.sum() * 40_000).pvalue > 1e-4


def test_the_seed_decides_the_spread_and_who_is_popular(schema):
    def counts(keys, seed):
        return Counter(source for source, _ in edge_list(schema(between(5, *keys), seed=seed)))

    assert len({tuple(sorted(counts((10, "per_target: 1"), seed).values())) for seed in range(20)}) > 4
    hubs = {
        counts((500, "per_target: 1; sources: power_law(2)"), seed).most_common(1)[0][0] for seed in range(40)
    }
    assert len(hubs) == 5


def test_a_plain_count_is_uniform_among_the_graphs(schema):
    graphs = (frozenset(edge_list(schema(between(2, 2, "count: 2"), seed=seed))) for seed in range(200))
    assert fit(graphs, uniform(map(frozenset, combinations(product([3, 4], [5, 6]), 2)))) > 1e-4


@pytest.mark.parametrize(
    ("sources", "targets", "each"), [(50, 50, (1, 1)), (10, 30, (3, 1)), (30, 10, (1, 3))]
)
def test_both_ends_can_be_fixed(schema, sources, targets, each):
    edges = edge_list(schema(between(sources, targets, "per_source: {}; per_target: {}".format(*each))))
    for end, count in enumerate((sources, targets)):
        assert sorted(Counter(edge[end] for edge in edges).values()) == [each[end]] * count


@pytest.mark.parametrize("model", [m for m in MODELS if "-n " in m.example], ids=lambda model: model.name)
def test_any_model_sized_by_n_is_a_relationship(schema, model):
    options = {}
    for option in f" {model.example}".split(" -")[1:]:
        name, _, value = option.lstrip("-").partition(" ")
        options[name] = value or True
    count = options.pop("n")
    graph = schema(between(count, None, f"model: {dict(name=model.name, **options)}"))
    alone = generate(
        model.name, n=count, **{name.replace("-", "_"): value for name, value in options.items()}
    )
    edges = edge_array(graph)
    assert 3 <= edges.min() <= edges.max() < 3 + alone.node_count
    assert graph.expected_edge_count == pytest.approx(alone.expected_edge_count, rel=0.2)
    assert [table.columns for table in graph.tables[1:]] == [table.columns for table in alone.tables]


def test_a_models_own_properties_stay_with_their_nodes(schema):
    nodes, edges = records(schema(between(30, None, "model: {name: euclidean, cutoff: 0.3, dag: true}")))
    for source, _, target, values in edges:
        ends = (np.array(nodes[end][2]["position"]) for end in (source, target))
        assert values["distance"] == pytest.approx(np.linalg.norm(np.subtract(*ends)))
    assert len(edges) > 30


def test_the_scale_multiplies_counts_and_leaves_degrees(schema):
    graph = schema(between(10, 20, "count: 5"), scale_factor="2.5")
    assert [table.count for table in graph.tables] == [8, 25, 50, 13]
    assert [table.count for table in schema(between(0, 9, "per_source: 1"), scale_factor=1e-6).tables] == [
        1,
        0,
        1,
        0,
    ]
    assert schema(between(10, 20, "per_source: 2"), scale_factor=3).expected_edge_count == 60


def test_a_new_table_changes_no_other_tables_values(schema):
    text = "nodes:\n{}  A:\n    count: 9\n    properties: {{x: uuid}}\n"
    text += "relationships: [{{type: T, from: A, to: A, per_source: 2, properties: {{y: name}}}}]"
    alone, second = schema(text.format("")), schema(text.format("  Z: {count: 4}\n"))
    assert listed(alone.node_tables[0], "x") == listed(second.node_tables[1], "x")
    assert listed(alone.edge_tables[0], "y") == listed(second.edge_tables[0], "y")
    assert np.array_equal(edge_array(alone) + 4, edge_array(second))
