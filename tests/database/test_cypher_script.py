"""`--format cypher`, run by the real cypher-shell."""

import os
import shutil
import subprocess

import pytest

from graphgen_cli.database.local import DEFAULT_VERSION, jars
from graphgen_cli.database.local.java import find_java
from tests.awkward import LABELS, awkward_graph
from tests.core import from_schema, generate, write
from tests.database.offline import generated, held, indexed_labels
from tests.database.stored import totals


@pytest.fixture(scope="module")
def shell_command(installed_jars, tmp_path_factory):
    """The default version's shell, which talks to later servers too."""
    project, java = tmp_path_factory.mktemp("cypher-shell"), find_java(DEFAULT_VERSION)
    pom = jars._POM.format(version=DEFAULT_VERSION).replace("<artifactId>neo4j<", "<artifactId>cypher-shell<")
    (project / "pom.xml").write_text(pom)
    log, maven = project / "maven.log", shutil.which("mvn")
    fetched = any(jars._run_maven([maven, *mode], project, java, log) for mode in (["--offline"], []))
    assert fetched, log.read_text()
    return [java.executable, "-XX:TieredStopAtLevel=1", "-cp", project / "jars" / "*", "org.neo4j.shell.Main"]


@pytest.fixture
def shell(shell_command, database):
    connection = database.connection
    # The locale of a cron job, in which Java 17 takes files for ASCII.
    environment = os.environ | {"NEO4J_PASSWORD": connection.password, "LC_ALL": "C"}

    def run(script):
        command = [*shell_command, "-a", connection.uri, "-u", connection.user, "-f", script]
        return subprocess.run(
            command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True
        )

    return run


@pytest.fixture
def script(tmp_path):
    return tmp_path / "graph.cypher"


@pytest.mark.parametrize("text_ids", [False, True])
def test_every_table_name_and_value_arrives(database, shell, script, text_ids):
    write(awkward_graph(text_ids), script)
    result = shell(script)
    assert result.returncode == 0, result.stderr
    assert held(database) == generated(awkward_graph(text_ids))
    assert indexed_labels(database) == {*LABELS, "Other", "Nobody"}
    assert database.query("SHOW CONSTRAINTS") == []


def test_a_schema_gets_constraints_that_stop_a_second_run_and_nobody_else(database, shell, script):
    graph = from_schema("shop", scale_factor=0.01, seed=1)
    write(graph, script)
    result = shell(script)
    assert result.returncode == 0, result.stderr
    assert held(database) == generated(graph)
    assert database.query("SHOW CONSTRAINTS YIELD properties") == [{"properties": ["email"]}]

    assert shell(script).returncode == 1
    database.query("MATCH (c:Customer {id: 0}) CREATE (:Customer {email: c.email, theirs: true})")
    assert held(database) == generated(graph)


def test_nodes_with_the_same_label_and_ids_are_left_alone(database, shell, script):
    database.query("UNWIND range(0, 99) AS id CREATE (:Node {id: id, theirs: true})")
    graph = generate("ba", n=8000, m=2, seed=1)
    write(graph, script)
    result = shell(script)
    assert result.returncode == 0, result.stderr
    assert held(database) == generated(graph)
    assert totals(database) == (8100, graph.expected_edge_count)


def test_a_constraint_stops_the_script_before_it_writes_only_if_ids_collide(database, shell, script):
    database.query("CREATE CONSTRAINT theirs FOR (n:Node) REQUIRE n.id IS UNIQUE")
    database.query("UNWIND [7999, 0.5, 'text', 8000] AS id CREATE (:Node {id: id, theirs: true})")
    graph = generate("er", n=8000, m=10, seed=1)
    write(graph, script)

    refused = shell(script)
    assert refused.returncode == 1
    assert "already exists with label `Node`" in refused.stderr
    assert totals(database) == (4, 0)
    assert database.query("SHOW CONSTRAINTS YIELD name") == [{"name": "theirs"}]

    database.query("MATCH (n {id: 7999}) DELETE n")
    result = shell(script)
    assert result.returncode == 0, result.stderr
    assert held(database) == generated(graph)


def test_an_interrupted_run_blocks_the_next_until_it_is_undone_as_the_script_says(database, shell, script):
    graph = generate("ba", n=50, m=2, seed=1)
    write(graph, script)
    lines = script.read_text().splitlines()
    for statement in lines[: next(i for i, line in enumerate(lines) if "REMOVE n:" in line)]:
        if not statement.startswith("//"):
            database.query(statement)

    refused = shell(script)
    assert refused.returncode == 1
    assert "another graphgen script is unfinished" in refused.stderr
    assert totals(database) == (50, 96)

    for line in lines:
        if line.startswith("//   "):
            database.query(line.removeprefix("//"))
    assert totals(database) == (0, 0)
    assert database.query("SHOW CONSTRAINTS") == []


def test_parts_that_run_in_their_order_give_the_whole(database, script):
    graph = from_schema("shop", scale_factor=0.01, seed=1)
    for number in (1, 2, 3):
        write(graph, script, part=f"{number}/3")
        for statement in script.read_text().split(";\n")[:-1]:
            database.query(statement)
    assert held(database) == generated(graph)
    assert database.query("SHOW CONSTRAINTS YIELD properties") == [{"properties": ["email"]}]


def test_both_ends_are_found_by_index(database, script):
    write(generate("ba", n=50, m=2, seed=1), script)
    lines = script.read_text().splitlines()
    database.query(next(line for line in lines if line.startswith("CREATE CONSTRAINT")))
    statement = next(line for line in lines if "CREATE (a)" in line)
    plan = database.driver.execute_query(f"EXPLAIN {statement}").summary.plan["args"]["string-representation"]
    assert plan.count("NodeUniqueIndexSeek") == 2
    assert "Scan" not in plan
