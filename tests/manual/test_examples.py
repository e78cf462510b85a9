import re
import shlex
import shutil
from pathlib import Path

import dockerfile
import yaml

import graphgen_cli as gg
from tests.database.stored import totals

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


def quoted(name):
    return shlex.quote(str(EXAMPLES / name))


def test_the_tour_leaves_the_database_as_it_was(shell, users_database):
    assert "Nothing to do" in shell(f"sh {quoted('tour.sh')}").stderr
    assert totals(users_database) == (0, 0)


def test_the_demo_counts_what_it_loaded(shell, users_database):
    assert "10,000 :Demo nodes and 29,991 relationships" in shell(f"sh {quoted('demo.sh')}").stdout


def test_the_pytest_suite_passes(shell, users_database):
    assert "2 passed" in shell(f"pytest -p no:cacheprovider {quoted('')} --graphgen-uri local").stdout


def test_the_cron_entry_refills_the_database_in_silence(shell, users_database):
    (entry,) = (line for line in (EXAMPLES / "crontab").read_text().splitlines() if not line.startswith("#"))
    # cron reads % as a line break.
    command = re.fullmatch(r"[0-5]?\d (?:1?\d|2[0-3]) \* \* \* ([^%]+)", entry)[1]
    shell('mkdir -p .local/bin .config; ln -s "$(command -v graphgen)" .local/bin')
    shell("graphgen db env > .config/neo4j.env")
    as_cron = f'env -i HOME="$PWD" PATH=/usr/bin:/bin sh -c {shlex.quote(command)}'
    shell(as_cron)
    users_database.query("MATCH (c:Customer {id: 0}) SET c.age = 0 CREATE (c)-[:TESTED]->(:Tester)")
    night = shell(as_cron)
    assert (night.stdout, night.stderr) == ("", "")
    assert gg.verify(users_database.server, dataset="nightly").differences == ()


def test_the_seeding_steps_of_github_actions_and_compose_run(shell, users_database):
    job = yaml.safe_load((EXAMPLES / "github-actions.yml").read_text())["jobs"]["test"]
    assert job["services"]["neo4j"]["env"]["NEO4J_AUTH"] == f"neo4j/{job['env']['NEO4J_PASSWORD']}"
    (step,) = (step["run"] for step in job["steps"] if step.get("run", "").startswith("graphgen"))
    assert "Loaded" in shell(step).stderr

    users_database.empty()
    seed = yaml.safe_load((EXAMPLES / "compose" / "compose.yaml").read_text())["services"]["seed"]
    shutil.copy(EXAMPLES / "compose" / seed["volumes"][0].partition(":")[0], shell.folder)
    assert "Loaded" in shell(shlex.join(["graphgen", *seed["command"]])).stderr


def test_the_syntax_of_what_cannot_run_here(shell):
    shell(f"check-jsonschema --builtin-schema vendor.github-workflows {quoted('github-actions.yml')}")
    composed = quoted("compose/compose.yaml"), quoted("../docker-compose.yml")
    shell(f"check-jsonschema --builtin-schema vendor.compose-spec {' '.join(composed)}")
    shell(f"shellcheck {quoted('')}/*.sh {quoted('../.ci/run')}")
    commands = dockerfile.parse_file(str(EXAMPLES / "compose" / "Dockerfile"))
    assert {command.cmd.lower() for command in commands} <= set(dockerfile.all_cmds())
    copied = [path for command in commands if command.cmd == "COPY" for path in command.value[:-1]]
    assert copied == ["pyproject.toml", "README.md", "graphgen_cli"], "what a build of the package reads"
