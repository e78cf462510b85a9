"""Reading schema files, and the schemas that come with graphgen."""

import json
import re

import jsonschema
import pytest
import yaml

from graphgen_cli.api.recipes import regenerate
from graphgen_cli.errors import InputError
from graphgen_cli.properties.generators import NAMES
from graphgen_cli.recipes import describe_recipe, same_recipe
from graphgen_cli.schema import bundled, definition
from tests.core import estimate, from_schema
from tests.graphs import records
from tests.running import assert_fails, graphgen
from tests.writers.reading import contents

SHOP = bundled.schema_text("shop")
JSON_SCHEMA = json.loads(bundled.json_schema_text())


def line_of(text, fragment):
    return text[: text.index(fragment)].count("\n") + 1


@pytest.mark.parametrize(
    ("old", "new", "key", "fragment"),
    [
        ("relationships:", "relationship:", "relationship", "Did you mean relationships"),
        ("relationships:", "edges:", "edges", "Did you mean relationships"),
        ("from: Customer", "source: Customer", "relationships[1].source", "Did you mean from"),
        ("labels: [Person]", "labels: Person, Adult", "nodes.Customer.labels", "Write a list"),
        ("per_source: integer(1, 5)", "per_source: 1..5", "relationships[2].per_source", "For a range"),
        ("version: 1", "version: 2", "version", "upgrade graphgen"),
        ("labels: [Person]", "lables: [Person]", "nodes.Customer.lables", "Did you mean labels"),
        ("labels: [Person]", "labels: ['a\\b']", "nodes.Customer.labels[1]", "backslashes"),
        ("labels: [Person]", "count: 5", "nodes.Customer.count", "on line 6 already"),
        ("count: 2000", "count: 2,000", "nodes.Product.count", "whole number"),
        ("count: 2000", "count: 010", "nodes.Product.count", "got '010'"),
        ("count: 2000", "count: -1", "nodes.Product.count", "from 0"),
        ("count: 2000", "count: [1]", "nodes.Product.count", "got a list"),
        ("count: 2000", "count: !!python/name:os.system", "nodes.Product.count", "no tags"),
        ("count: 2000", "count: *nothing", "nodes.Product.count", "no anchor"),
        (
            "age: integer(18, 90)",
            "age: intger(18, 90)",
            "nodes.Customer.properties.age",
            "Did you mean integer",
        ),
        (
            "age: integer(18, 90)",
            "age: fixed(a #1)",
            "nodes.Customer.properties.age",
            "unless it is in quotes",
        ),
        ("age: integer(18, 90)", "id: uuid()", "nodes.Customer.properties.id", "has an id"),
        (
            "age: integer(18, 90)",
            "age: integer(1, 9, unique=true)",
            "nodes.Customer.properties.age",
            "too few",
        ),
        ("to: Order", "to: Orders", "relationships[1].to", "Did you mean Order"),
        ("source.joined", "target.joined", "relationships[1].properties.at", "Did you mean source.joined"),
        ("sources: power_law(2.5)", "targets: uniform", "relationships[1].targets", "per_target decides"),
        ("sources: power_law(2.5)", "sources: zipf(2)", "relationships[1].sources", "uniform or power_law"),
        ("sources: power_law(2.5)", "sources: power_law(1)", "relationships[1].sources", "from 2 to 20"),
        ("sources: power_law(2.5)", "self_loops: true", "relationships[1].self_loops", "no loop"),
        ("sources: power_law(2.5)", "parallel_edges: on", "relationships[1].parallel_edges", "got 'on'"),
        ("per_source: integer(1, 5)", "per_source: uniform(1, 5)", "relationships[2].per_source", "a count"),
        (
            "per_source: integer(1, 5)",
            "per_source: integer(1, 3k)",
            "relationships[2].per_source",
            "2,000 to",
        ),
        ("barabasi-albert", "barabasi-albrt", "relationships[3].model", "Did you mean barabasi-albert"),
        ("barabasi-albert", "petersen", "relationships[3].model", "not sized by -n"),
        ("m: 3", "mm: 3", "relationships[3].model.mm", "Did you mean m"),
        ("m: 3", "n: 3", "relationships[3].model.n", "Remove it"),
        ("m: 3", "m: 20000", "relationships[3].model", "barabasi-albert needs"),
    ],
)
def test_an_error_gives_the_file_the_line_the_key_and_a_way_out(schema, old, new, key, fragment):
    with pytest.raises(
        InputError, match=re.escape(f"s.yaml:{line_of(SHOP, old)}: {key}: ") + f".*{fragment}"
    ):
        schema(SHOP.replace(old, new, 1))


@pytest.mark.parametrize(
    ("text", "fragment"),
    [
        ("", "s.yaml:1: the key 'nodes' is missing"),
        ("nodes:", "there are no nodes"),
        ("- a", "got a list"),
        ("nodes: {A: 5}", "Write it as {count: 100}"),
        ('nodes:\n  "\\U7fffffff": 1', "s.yaml:\\d: .*out of range"),
        ('"a\\nb": 1', r"s.yaml:1: a\\nb: unknown key"),
        ("nodes:\n  A:\n    count:\xa01\n    labels: B", "no-break space"),
        ("nodes:\n\tA: 1", "s.yaml:2: .*not tabs"),
        ("nodes: {A: {count: 1}}\n---\nnodes: {}", "s.yaml:2: a second YAML document"),
        ("nodes:\n  A\x07: 1", "s.yaml:2: .*control character"),
        ("nodes: {A: {count: 1}}\nrelationships: [{type: T, from: A, to: A}]", "s.yaml:2: .*needs one of"),
        ("nodes: {A: {count: 1e11}}", "68,719,476,736 nodes"),
        ("nodes: &a {A: *a}", "no anchor"),
        pytest.param("nodes: " + "[" * 100_000, "16 levels", id="deep"),
        pytest.param("#" * 300_000, "limit of 256.0 KiB", id="large"),
        pytest.param("a: &a 1\nb: [" + "*a, " * 1001 + "]", "1,000 aliases", id="aliases"),
        pytest.param(
            "a0: &a0 x\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(9)),
            "100,000 values",
            id="growth",
        ),
        (b"PK\x03\x04", "not text"),
    ],
)
def test_a_broken_or_oversized_file_is_refused(schema, text, fragment):
    with pytest.raises(InputError, match=fragment):
        schema(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_saved_on_windows_is_the_same_schema(schema, encoding):
    text = SHOP.replace("Person", "Käufer")
    assert same_recipe(schema(text.replace("\n", "\r\n").encode(encoding)).recipe, schema(text).recipe)


def test_words_that_yaml_would_convert_stay_as_written(schema):
    text = "nodes:\n  NO:\n    count: 1\n    labels: [on, 007, null, 1e3]\n"
    text += "    properties:\n      off: fixed(007)\n"
    assert records(schema(text))[0] == [(0, ["007", "1e3", "NO", "null", "on"], {"off": "007"})]


def test_anchors_share_properties(schema):
    text = "nodes:\n  A: {count: 1, properties: &p {x: fixed(1), y: fixed(2)}}\n"
    graph = schema(text + "  B: {count: 1, properties: {y: fixed(3), <<: *p}}")
    assert [values for _, _, values in records(graph)[0]] == [{"x": 1, "y": 2}, {"x": 1, "y": 3}]


def test_a_choice_file_lies_beside_its_schema(tmp_path):
    (tmp_path / "values").write_text("only\n")
    (tmp_path / "s.yaml").write_text("nodes: {A: {count: 1, properties: {x: choice(@values)}}}")
    assert records(from_schema(tmp_path / "s.yaml"))[0] == [(0, ["A"], {"x": "only"})]


def test_the_recipe_ignores_layout_and_heeds_order_and_scale(schema):
    recipe = from_schema("shop").recipe
    assert same_recipe(
        recipe, schema(yaml.dump(yaml.safe_load(SHOP), sort_keys=False), scale_factor="1.0").recipe
    )
    assert not same_recipe(recipe, schema(yaml.dump(yaml.safe_load(SHOP), sort_keys=True)).recipe)
    assert (
        describe_recipe(from_schema("shop", scale_factor="1e1").recipe) == "--schema shop --scale-factor 10"
    )


@pytest.mark.parametrize("name", bundled.NAMES)
def test_a_bundled_schema_is_valid_and_comes_back_from_its_recipe(name):
    jsonschema.validate(yaml.safe_load(bundled.schema_text(name)), JSON_SCHEMA)
    graph = from_schema(name, scale_factor=0.02, seed=3)
    again = regenerate(json.loads(json.dumps(graph.recipe, sort_keys=True)), 3)
    assert (records(again), again.recipe) == (records(graph), graph.recipe)


def test_labels_keep_their_order_in_the_recipe(schema):
    graph = schema("nodes: {A: {count: 1, labels: [Z, B]}}")
    assert regenerate(graph.recipe, 1).node_tables[0].labels == ("A", "Z", "B")


def test_the_json_schema_has_the_readers_keys_and_generators():
    jsonschema.Draft7Validator.check_schema(JSON_SCHEMA)
    parts = JSON_SCHEMA["definitions"]
    for part, (required, optional) in [
        (JSON_SCHEMA, definition.TOP_KEYS),
        (parts["nodes"], definition.NODE_KEYS),
        (parts["relationship"], definition.RELATIONSHIP_KEYS),
    ]:
        assert (part["required"], set(part["properties"])) == (list(required), {*required, *optional})
    assert f"({'|'.join(NAMES)})" in parts["generator"]["pattern"]
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(yaml.safe_load(SHOP.replace("per_target", "per_targt")), JSON_SCHEMA)


@pytest.mark.parametrize("format", ["csv", "graphml", "cypher", "parquet", "neo4j-admin", "edgelist"])
def test_a_dry_run_knows_the_size_of_a_schemas_files(tmp_path, format):
    result = graphgen("--schema", "shop", "--seed", 1, "--format", format, "-o", tmp_path / "g", "--json")
    assert result.returncode == 0, result.stderr
    real = sum(len(data) for name, data in contents(tmp_path).items() if not name.endswith("manifest.json"))
    estimated = estimate(from_schema("shop", seed=1), str(tmp_path / "g"), format=format)
    assert (estimated.edges, estimated.exact) == (json.loads(result.stdout)["edges"], True)
    assert estimated.file_bytes == pytest.approx(real, rel=0.02)


def test_a_schema_is_copied_out_but_never_over_a_file(tmp_path):
    assert [line.split()[0] for line in graphgen("schemas").stdout.splitlines()] == list(bundled.NAMES)
    assert graphgen("schemas", "shop", "-o", tmp_path / "mine.yaml").returncode == 0
    assert_fails(graphgen("schemas", "social", "-o", tmp_path / "mine.yaml"), 2, "exists")
    assert (tmp_path / "mine.yaml").read_text() == SHOP
    assert json.loads(graphgen("schemas", "--json-schema").stdout) == JSON_SCHEMA
    assert_fails(graphgen("schemas", "shp"), 2, "Did you mean shop")


@pytest.mark.parametrize(
    ("arguments", "fragment"),
    [
        ("--schema shop.yaml", "Did you mean shop"),
        ("--schema shop -M er", "--model does not go with --schema"),
        ("--schema shop --node-property a=uuid", "--node-property does not go"),
        ("--schema shop --scale-factor 0", "--scale-factor must be"),
        ("--schema shop --scale-factor nan", "--scale-factor must be"),
        ("-M path -n 2 --scale-factor 2", "is for --schema"),
    ],
)
def test_options_that_do_not_fit_a_schema(arguments, fragment):
    assert_fails(graphgen(*arguments.split()), 2, fragment)
