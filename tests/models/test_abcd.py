import numpy as np
import pytest
from scipy import stats

from graphgen_cli.columns import ColumnType
from graphgen_cli.errors import InputError
from graphgen_cli.execution.threads import in_order
from graphgen_cli.models.methods.abcd_layout import SizeLaw, after_swaps, places_for
from graphgen_cli.randomness.streams import Stream, below_each
from tests.core import generate
from tests.graphs import assert_keeps_promises, degrees, edge_array
from tests.statistics import LEVEL, exact_distribution, fit, uniform


def abcd(n=20_000, k=12, exponent=2.5, mixing=0.3, seed=1, **options):
    return generate("abcd", n=n, k=k, exponent=exponent, mixing=mixing, seed=seed, **options)


def communities_of(graph):
    return np.concatenate([batch.properties["community"] for batch in graph.node_tables[0].batches])


def degree_law(mean, exponent, largest):
    """Lower degrees join in, a thousandth of one's weight at a time, until the mean is reached."""
    weights, total, moment = {}, 0, 0
    for degree in range(largest, 0, -1):
        for _ in range(1000):
            step = degree**-exponent / 1000
            weights[degree], total, moment = (
                weights.get(degree, 0) + step,
                total + step,
                moment + step * degree,
            )
            if moment <= mean * total:
                return {d: weight / total for d, weight in weights.items()}
    raise AssertionError("no law has this mean")


@pytest.mark.parametrize(("k", "exponent"), [(12, 2.5), (7.5, 2), (5, 3)])
def test_degrees_follow_the_power_law_with_mean_k(k, exponent):
    found = degrees(assert_keeps_promises(abcd(k=k, exponent=exponent)), 20_000)
    assert found.mean() == pytest.approx(k, rel=0.03)
    assert fit(found, degree_law(k, exponent, 141)) > LEVEL
    assert fit(found, degree_law(k, exponent - 0.1, 141)) < LEVEL


def test_sizes_follow_their_power_law():
    sizes = np.bincount(communities_of(abcd(n=300_000, community_sizes="20,200")))

    def law(exponent):
        tails = np.arange(20, 202) ** (1 - exponent)
        return dict(zip(range(20, 201), np.diff(tails) / (tails[-1] - tails[0]), strict=True))

    assert fit(sizes, law(1.5)) > LEVEL
    assert fit(sizes, law(1.8)) < LEVEL
    assert (np.diff(sizes) <= 0).all()


def test_sizes_keep_their_limits_and_add_up_wherever_that_is_possible():
    for n in range(2, 40):
        for smallest in range(1, 12):
            for largest in (smallest, smallest + 1, smallest + 3, 50):
                if any(count * smallest <= n <= count * largest for count in range(n + 1)):
                    sizes = SizeLaw(n, smallest, largest).draw(Stream.from_seed(n))
                    assert sizes.sum() == n
                    assert smallest <= sizes.min() <= sizes.max() <= largest
                else:
                    with pytest.raises(InputError, match="cannot split"):
                        abcd(n=n, community_sizes=[smallest, largest])


@pytest.mark.parametrize("mixing", [0, 0.05, 0.3, 0.7, 1])
def test_the_share_of_edges_between_communities(mixing):
    graph = abcd(mixing=mixing)
    ends = communities_of(graph)[assert_keeps_promises(graph)]
    volumes = np.bincount(ends.ravel()) / ends.size
    expected = mixing * (1 - (volumes**2).sum())
    assert (ends[:, 0] != ends[:, 1]).mean() == pytest.approx(expected, abs=0.005 if mixing else 0)
    assert len(ends) == pytest.approx(graph.expected_edge_count, rel=0.02)
    assert not graph.warnings


def test_hubs_and_small_nodes_alike_keep_their_share_inside():
    graph = abcd()
    edges, communities = edge_array(graph), communities_of(graph)
    total = degrees(edges, 20_000)
    outside = degrees(edges[np.not_equal(*communities[edges].T)], 20_000)
    for chosen in (total < 8, total > 50):
        assert outside[chosen].sum() / total[chosen].sum() == pytest.approx(0.29, abs=0.015)


def test_ids_reveal_neither_community_nor_degree():
    graph = abcd()
    assert graph.node_tables[0].columns == {"community": ColumnType.INTEGER}
    for values in (communities_of(graph), degrees(edge_array(graph), 20_000)):
        assert stats.spearmanr(values, np.arange(20_000)).pvalue > LEVEL


def test_each_node_takes_a_uniform_place_that_is_large_enough():
    needs, sizes, size_at = [4, 1.5, 1, 1, 0, 0], [3, 2, 1], [3, 3, 3, 2, 2, 1]

    def process(choose, heed=True):
        taken = []
        for need in needs:
            free = [place for place in range(6) if place not in taken]
            least = min(need + 1, size_at[free[0]]) if heed else 0
            taken.append(choose(uniform(place for place in free if size_at[place] >= least)))
        return tuple(taken)

    samples = [tuple(places_for(Stream.from_seed(s), np.array(needs), np.array(sizes))) for s in range(2000)]
    assert fit(samples, exact_distribution(process)) > LEVEL
    assert fit(samples, exact_distribution(lambda choose: process(choose, heed=False))) < LEVEL


@pytest.mark.parametrize("reach", [1, 2, 5, 1000])
def test_swaps_all_at_once_equal_swaps_in_turn(reach):
    turns = np.arange(1000)
    picks = turns + below_each(Stream.from_seed(1).words(1000), np.minimum(reach, 1000 - turns))
    items = list(range(1000))
    for turn, pick in enumerate(picks):
        items[turn], items[pick] = items[pick], items[turn]
    assert after_swaps(picks).tolist() == items


@pytest.mark.parametrize("mixing", [0, 0.5, 1])
@pytest.mark.parametrize(
    "options",
    [
        {"n": 2, "k": 1},
        {"n": 3, "k": 2},
        {"n": 60, "k": 59},
        {"n": 60, "k": 59, "community_sizes": "60,60"},
        {"n": 500, "k": 1, "community_sizes": "1,2"},
        {"n": 500, "k": 20, "exponent": 1},
        {"n": 500, "k": 3, "exponent": 20},
    ],
    ids=str,
)
def test_the_ends_of_the_ranges_give_simple_graphs(options, mixing):
    graph = abcd(mixing=mixing, **options)
    assert degrees(assert_keeps_promises(graph), options["n"]).mean() < 1.2 * options["k"]
    assert len(communities_of(graph)) == options["n"]


def test_threads_change_nothing():
    graph = abcd(n=70_000)
    batches = in_order(graph.edge_tables[0].batches.tasks_from(0), 3)
    assert np.array_equal(np.concatenate([batch.targets for batch in batches]), edge_array(graph)[:, 1])


def test_communities_too_small_for_the_degrees_bring_a_warning():
    assert "do not fit" in abcd(k=40, mixing=0.1, community_sizes="5,50").warnings[0]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"n": 1}, "-n to be"),
        ({"n": 10, "k": 10}, "Lower -k or raise -n"),
        ({"community_sizes": "5,12"}, "Lower -k or raise --community-sizes"),
        ({"community_sizes": "50,20"}, "smaller one first"),
        ({"community_sizes": "50"}, "a list of 2"),
        ({"k": 2, "exponent": 2}, "mean degree is at least 3.38"),
        ({"mixing": 1.1}, "a probability"),
    ],
    ids=str,
)
def test_impossible_options_are_refused(options, reason):
    with pytest.raises(InputError, match=reason):
        abcd(**options)
