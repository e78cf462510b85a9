import os
import re

import pytest

from graphgen_cli import __version__
from tests.models.catalogue import MODELS
from tests.running import graphgen

every_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)


def test_version():
    result = graphgen("--version")
    assert (result.returncode, result.stdout, result.stderr) == (0, f"graphgen {__version__}\n", "")


def test_help_opens_with_examples_and_leaves_out_each_models_own_options(here):
    result = here("--help")
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout == here("-h").stdout
    assert result.stdout.index("Examples:") < result.stdout.index("-M, --model")
    assert "--initial" not in result.stdout


def test_the_examples_in_the_help_work(here):
    examples = re.findall(r"^ +graphgen (.*)", here("--help").stdout, re.MULTILINE)
    without_a_server = [example for example in examples if not re.search("--uri|--load|^db ", example)]
    assert len(without_a_server) >= 2
    assert {here(example).returncode for example in without_a_server} == {0}


def test_no_arguments_show_the_help_as_an_error(here):
    result = here("")
    assert (result.returncode, result.stdout) == (2, "")
    assert "Examples:" in result.stderr


@every_model
def test_models_lists_every_name(here, model):
    assert all(name in here("models").stdout for name in (model.name, *model.aliases))


@every_model
def test_a_models_page_has_its_options_and_an_example_that_works(here, model):
    page = here(f"models {model.name}").stdout
    assert all(re.search(f"^ +{parameter.usage} ", page, re.MULTILINE) for parameter in model.parameters)
    assert " ".join(model.definition.split()) in " ".join(page.split())
    example = here(page.splitlines()[-1].strip().removeprefix("graphgen "))
    assert example.returncode == 0
    assert re.match(r"\d+ \d+", example.stdout)


def test_the_options_for_reading_have_a_page_of_their_own(here):
    assert "--separator" not in here("--help").stdout
    assert "--separator C" in here("--help-from").stdout == here("stats --help-from").stdout


def test_a_run_imports_only_its_own_model_and_format():
    imports = graphgen(
        "-M", "sbm", "--sizes", "2,2", "--p-in", 1, "--p-out", 0, env=os.environ | {"PYTHONVERBOSE": "1"}
    )
    modules = set(re.findall(r"^import '([\w.]+)'", imports.stderr, re.MULTILINE))
    assert {"graphgen_cli.models.stochastic_block", "graphgen_cli.writers.edgelist"} <= modules
    assert not modules & {"graphgen_cli.models.abcd", "graphgen_cli.writers.csv", "neo4j", "rich", "yaml"}


@pytest.mark.parametrize("columns", [40, 80, 200])
@pytest.mark.parametrize("command", ["--help", "sample --help", "db start --help", "--help-from", "models"])
def test_help_fits_the_terminal(here, monkeypatch, command, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    # Examples stay whole, to be copied.
    lines = [line for line in here(command).stdout.splitlines() if not line.startswith("    graphgen ")]
    assert max(map(len, lines)) <= min(columns, 100)
