"""Properties on a graph: what they leave alone, how they follow each other, and that they stay the same."""

import hashlib
import json
from datetime import timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphgen_cli.api.recipes import regenerate
from graphgen_cli.columns import as_texts
from graphgen_cli.errors import InputError
from graphgen_cli.recipes import describe_recipe, same_recipe
from graphgen_cli.schema import bundled
from tests.core import from_schema, generate
from tests.graphs import digests, edge_list, listed, records
from tests.properties.drawing import EXAMPLES, drawn
from tests.running import assert_fails, graphgen, without_vector_instructions
from tests.statistics import fit, uniform

EVERYTHING = {f"p{place}": example for place, example in enumerate(EXAMPLES)}
PINNED = Path(__file__).with_name("pinned.json")


def hashes():
    """Run this module to write them to pinned.json. After a release, they may only be added to."""
    values = {example: drawn(example, 300) for example in EXAMPLES}
    for name in (
        "integer(1, 1M",
        "normal(0, 1",
        "floats(2",
        "words(2",
        "name(missing=0.1",
        "phone(missing=0",
    ):
        values[f"{name}, unique=true)"] = drawn(f"{name}, unique=true)", 100_000)[::300]
    values |= {name: records(from_schema(name, scale_factor=0.05, seed=1)) for name in bundled.NAMES}
    # These take paths that the bundled schemas do not.
    values |= {"sizes": records(from_schema(PINNED.with_name("sizes.yaml"), seed=1))}
    return {name: hashlib.sha256(ascii(value).encode()).hexdigest()[:16] for name, value in values.items()}


def test_a_seed_keeps_giving_the_same_values():
    assert hashes() == json.loads(PINNED.read_text())
    assert without_vector_instructions(f"from {__name__} import hashes", "hashes()") == hashes()


def test_a_new_property_changes_neither_the_edges_nor_another_property():
    def graph(**more):
        both = {"a": "normal(missing=0.1)", **more, "b": "integer(1, 1M, unique=true)"}
        return generate("er", n=70_000, p=3e-5, seed=1, node_properties=both, edge_properties=both)

    few, many = graph(), graph(wide="integers(40, 0, 1)", counted="sequence")
    assert many.edge_tables[0].batches.count > few.edge_tables[0].batches.count
    assert edge_list(few) == edge_list(many) == edge_list(generate("er", n=70_000, p=3e-5, seed=1))
    for one, other in zip(few.tables, many.tables, strict=True):
        assert [listed(one, name) for name in "ab"] == [listed(other, name) for name in "ab"]
    assert listed(many.edge_tables[0], "counted") == list(range(1, len(edge_list(many)) + 1))


def test_values_depend_on_the_seed_and_the_name_but_not_on_labels():
    def values(seed, name, label):
        graph = generate("path", n=9, seed=seed, labels=[label], node_properties={name: "uuid"})
        return set(listed(graph.node_tables[0], name))

    assert values(1, "a", "A") == values(1, "a", "B")
    assert not values(1, "a", "A") & (values(2, "a", "A") | values(1, "b", "A"))


@pytest.mark.parametrize("counted", [{}, {"n": "sequence"}])
def test_batches_are_the_same_on_any_worker_count_and_from_any_start(counted):
    graph = generate("er", n=1000, m=140_000, seed=1, edge_properties={"v": "floats(20)", **counted})
    assert digests(graph, 1) == digests(graph, 3)
    batches = graph.edge_tables[0].batches
    fourth = next(batches.tasks_from(3))()
    assert {name: column.tolist() for name, column in fourth.properties.items()} == {
        name: column.tolist() for name, column in list(batches)[3].properties.items()
    }


def test_a_stored_recipe_gives_the_graph_again():
    properties = EVERYTHING | {
        "then": "after(p14, days=3, missing=0.5)",
        "q": r"""choice("\"\\\n", 'é', "1")""",
    }
    graph = generate("ba", n=30, m=2, seed=5, node_properties=properties, edge_properties=properties)
    again = regenerate(json.loads(json.dumps(graph.recipe, sort_keys=True)), 5)
    assert (records(again), again.recipe) == (records(graph), graph.recipe)


def test_spellings_of_one_generator_are_one_recipe():
    first, second, third = (
        generate("path", n=2, edge_properties=[f"w={text}"]).recipe
        for text in ("uniform", " Uniform( max = 1.0, min=0, missing=0 ) ", "uniform(0, 2)")
    )
    assert same_recipe(first, second)
    assert not same_recipe(first, third)
    assert describe_recipe(third) == "--model path -n 2 --edge-property 'w=uniform(max=2.0)'"


def test_specimens_show_every_character_that_a_text_can_have():
    (table,) = generate("path", n=5000, seed=1, node_properties=EVERYTHING).node_tables
    texts = [name for name, kind in table.columns.items() if kind.value == "text"]
    assert set(texts) == set(table.specimens)
    for name in texts:
        shown = set("".join(as_texts(table.specimens[name]).tolist()))
        assert {char for char in "".join(listed(table, name)) if not char.isalnum()} <= shown


def test_after_follows_the_latest_of_its_properties():
    graph = generate(
        "er",
        n=300,
        m=10_000,
        seed=1,
        node_properties={"left": "after(joined, days=2)", "joined": "date(missing=0.1)", "seen": "datetime"},
        edge_properties={
            "met": "after(source.joined, target.joined, days=3)",
            "at": "after(target.seen, days=1)",
        },
    )
    nodes, edges = records(graph)
    stays = [values["left"] - values["joined"] for _, _, values in nodes if "joined" in values]
    assert {stay.days for stay in stays} == {0, 1, 2}
    assert sum("left" in values for _, _, values in nodes) == len(stays) < len(nodes)
    delays = []
    for source, _, target, values in edges:
        joined = [nodes[end][2].get("joined") for end in (source, target)]
        assert ("met" in values) == all(joined)
        delays += [(values["met"] - max(joined)).days] if all(joined) else []
        assert timedelta(0) <= values["at"] - nodes[target][2]["seen"] <= timedelta(days=1)
    assert fit(delays, uniform(range(4))) > 1e-4


@pytest.mark.parametrize(
    ("properties", "fragment"),
    [
        (["a=after(b)", "b=after(a)"], "a → b → a"),
        (["a=after(joind)", "joined=date"], "Did you mean joined"),
        (["a=after(source.joined)", "joined=date"], "finds no property"),
        (["a=after(b, 30)", "b=date"], "write days=30"),
        (["a=after(b)", "b=uniform"], "b is float"),
        (["a=after(b, days=1)", "b=fixed(9999-12-31)"], "year 9999"),
        (["a=after(b, unique=true)", "b=date"], "cannot be unique"),
        (["p0=date", *(f"p{i + 1}=after(p{i}, p{i})" for i in range(40))], "64 properties"),
        (["a=uuid", "a=name"], "twice"),
        (["id=uuid"], "has an id already"),
        (["position=uuid"], "has that property already"),
        (["integer(lo=1, hi=2)"], "NAME=GENERATOR"),
        (["a\\b=uuid"], "backslashes"),
    ],
)
def test_properties_that_do_not_fit_together_are_refused(properties, fragment):
    with pytest.raises(InputError, match=fragment):
        generate("euclidean", n=3, node_properties=properties)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.sampled_from([example.partition("(")[0] for example in EXAMPLES] + ["after"]),
    st.lists(
        st.sampled_from([*"(),=\"'\\@ 1a", "-1", "0", "1e99", "0.5", "2024-01-01", "unique=true", "digits=2"])
    ),
)
def test_any_text_gives_values_or_a_clear_error(name, pieces):
    try:
        assert len(drawn(f"{name}({''.join(pieces)})", 3)) == 3
    except InputError as error:
        assert str(error).startswith("--node-property x: ")  # noqa: PT017


def test_weights_in_a_range_from_the_command_line():
    arguments = "-M", "er", "-n", 30, "-m", 100, "--seed", 1, "--edge-property", "w=uniform(40,80)"
    text = graphgen(*arguments).stdout
    weights = {float(line.split()[2]) for line in text.splitlines()}
    assert (len(weights), text) == (100, graphgen(*arguments).stdout)
    assert 40 <= min(weights) < 45 < 75 < max(weights) < 80
    assert_fails(graphgen(*arguments, "--edge-property", "v=unifrm"), 2, "--edge-property v", "uniform")


if __name__ == "__main__":
    PINNED.write_text(json.dumps(hashes(), indent=2) + "\n")
