"""The command line against a real server."""

import json
import os
import pty
import subprocess

import pytest

from graphgen_cli.database.local.ports import ANY_PORT, choose_ports
from tests.core import generate
from tests.database.stored import assert_holds, stored_edges, stored_ids, totals
from tests.running import GRAPHGEN, assert_fails, graphgen

SMALL = ["--model", "ba", "-n", 50, "-m", 2, "--seed", 1]


def small_graph():
    return generate("ba", n=50, m=2, seed=1)


@pytest.mark.parametrize(
    ("options", "nodes"),
    [
        ("ba -n 14000 -m 5", 14000),
        ("dm -n 700", 700),
        ("er -n 500 -p 0.02 --directed", 500),
        ("er -n 500 -m 300 --batch-size 70", 500),
        ("ws -n 400 -k 6 -p 0.3", 400),
        ("er -n 10 -p 0", 10),
        ("er -n 0 -p 1", 0),
    ],
)
def test_the_database_equals_the_file(database, options, nodes):
    source = ["--model", *options.split(), "--seed", 7]
    lines = graphgen(*(["--model", *options.split(" --batch")[0].split(), "--seed", 7])).stdout.splitlines()
    summary = json.loads(graphgen(*source, *database.options, "--json").stdout)

    assert stored_edges(database) == sorted(tuple(map(int, line.split())) for line in lines)
    assert stored_ids(database) == list(range(nodes))
    assert (summary["nodes"], summary["edges"], summary["seed"]) == (nodes, len(lines), 7)


@pytest.mark.parametrize(
    "name", ["has method", "a`b", "`) DETACH DELETE n //", "$ids {x}", "naïve 🙂", "'\""]
)
def test_names_are_stored_as_typed(database, name):
    result = graphgen(*SMALL, "--label", name, "--label", "Other", "--type", name, *database.options)

    assert result.returncode == 0, result.stderr
    rows = database.query("MATCH (a:Other)-[r]->() RETURN DISTINCT type(r) AS type, labels(a) AS labels")
    assert [row["type"] for row in rows] == [name]
    assert name in rows[0]["labels"]
    assert_holds(database, small_graph(), name)


def test_a_look_up_by_any_label_and_id_uses_an_index(database):
    graphgen(*SMALL, "--label", "Person", "--label", "Customer", *database.options)

    for label in ("Person", "Customer"):
        with database.driver.session() as session:
            plan = session.run(f"EXPLAIN MATCH (n:{label} {{id: 3}}) RETURN n").consume().plan
        assert "IndexSeek" in json.dumps(plan)


def test_a_script_for_the_java_tool_works(database, neo4j_server):
    result = graphgen(
        *[
            "--dburl",
            neo4j_server.http_uri + "/",
            "--user",
            "neo4j",
            "--password",
            database.connection.password,
        ],
        *[
            "--model",
            "2",
            "--n-value",
            "100",
            "--probability",
            "0.01",
            "--seed",
            "38498",
            "--directed",
            "true",
        ],
    )

    assert result.returncode == 0, result.stderr
    assert database.connection.password not in result.stdout + result.stderr
    assert_holds(database, generate("er", n=100, p=0.01, directed=True, seed=38498))


def test_the_routing_scheme_and_a_named_database_work(database):
    routed = database.connection.uri.replace("bolt://", "neo4j://")
    result = graphgen(*SMALL, *database.options, "--uri", routed, "--database", "neo4j")

    assert result.returncode == 0, result.stderr
    assert_holds(database, small_graph())


def test_the_environment_names_a_server_but_only_load_sends_data(database):
    variables = {"NEO4J_URI": database.connection.uri, "NEO4J_PASSWORD": database.connection.password}

    assert len(graphgen(*SMALL, env=os.environ | variables).stdout.splitlines()) == 96
    assert totals(database) == (0, 0)
    assert graphgen(*SMALL, "--load", env=os.environ | variables).stdout == ""
    assert_holds(database, small_graph())


def test_an_env_file_supplies_the_server(database, tmp_path):
    env_file = tmp_path / "neo4j.env"
    env_file.write_text(
        f"NEO4J_URI={database.connection.uri}\nNEO4J_PASSWORD={database.connection.password}\n"
    )

    assert graphgen(*SMALL, "--load", "--env-file", env_file).returncode == 0
    assert_holds(database, small_graph())


def test_a_terminal_is_asked_for_the_password(database):
    ours, theirs = pty.openpty()
    command = [*GRAPHGEN, *map(str, SMALL), "--uri", database.connection.uri]
    with subprocess.Popen(command, stdin=theirs, stderr=theirs, start_new_session=True) as process:
        os.close(theirs)
        screen = b""
        while b"password" not in screen:
            screen += os.read(ours, 1024)
        os.write(ours, database.connection.password.encode() + b"\n")
        while b"(seed 1)" not in screen:
            screen += os.read(ours, 1024)
    os.close(ours)

    assert process.returncode == 0
    assert database.connection.password.encode() not in screen
    assert_holds(database, small_graph())


def test_a_refusing_server_is_named_before_anything_is_generated(database, neo4j_server):
    endless = ["--model", "er", "-n", "1M", "-p", 0.5, *database.options]
    closed_port, _ = choose_ports(ANY_PORT, ANY_PORT)

    assert_fails(graphgen(*endless, "--password", "not-the-password"), 1, "Wrong user or password")
    assert_fails(graphgen(*endless, "--database", "absent"), 1, "no database 'absent'")
    assert_fails(graphgen(*endless, "--uri", f"bolt://127.0.0.1:{closed_port}"), 1, "no server is running")
    assert_fails(graphgen(*endless, "--uri", neo4j_server.http_uri.replace("http", "bolt")), 1, "HTTP port")
    assert totals(database) == (0, 0)


@pytest.mark.parametrize(
    ("options", "fragment"),
    [
        (["--batch-size", 0], "--batch-size"),
        (["--load"], "Give one"),
        (["-o", "g.csv"], "--output is for files"),
        (["--label", "a\\u0060"], "backslashes"),
        (["--workers", 0], "--workers"),
    ],
)
def test_bad_options_do_not_start_the_local_server(graphgen_home, options, fragment):
    assert_fails(graphgen(*SMALL, "--uri", "local", *options), 2, fragment)
    assert not graphgen_home.exists()
