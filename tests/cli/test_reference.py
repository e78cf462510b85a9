"""The pages about models are current, and their commands run."""

import re

import pytest

from graphgen_cli.errors import InputError
from scripts.model_reference import PAGE, page, picture_path
from scripts.performance_chart import CHART, chart
from tests.models.catalogue import FAMILIES, MODELS


def commands_in(name):
    text = (PAGE.parent / name).read_text(encoding="utf-8")
    return list(dict.fromkeys(re.findall(r"(?:^|`)graphgen ((?:-M|--model) [^`\n]*)", text, re.MULTILINE)))


def test_the_reference_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "Run `make docs`."
    assert len(commands_in("models.md")) >= len(MODELS)
    assert set((PAGE.parent / "gallery").iterdir()) == set(map(picture_path, MODELS)), "Run `make docs`."


def test_the_chart_is_current():
    assert CHART.read_text(encoding="utf-8") == chart(), "Run `make docs`."


@pytest.mark.parametrize(
    "command", [c for name in ("models.md", "equivalents.md", "command-line.md") for c in commands_in(name)]
)
def test_a_command_in_the_docs_runs(here, tmp_path, command):
    (tmp_path / "degrees.csv").write_text("degree\n2\n1\n1\n")
    result = here(command)
    assert result.returncode == 0
    assert "Wrote" in result.stderr


def test_the_list_of_models_is_grouped_and_gives_the_named_graphs_a_few_lines(here):
    listing = here("models").stdout
    assert re.findall(r"^(\w+):$", listing, re.MULTILINE) == list(FAMILIES)
    assert listing.partition("Named:")[2].count("\n") < 10


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("-M grid --size 3,3", "--sizes"),
        ("-M sbm --sizes 3,3 --p_in 1", "--p-in"),
        ("-M sbm --sizes 3,3 --neighbors 1", "--neighbours"),
        ("-M scale-free -n 9 -m 9 --exp 2.5", "--exponent"),
        ("-M grid --degrees 3,3", "it takes --sizes, --periodic"),
        ("-M house-x", "Did you mean housex?"),
    ],
)
def test_a_near_miss_is_refused_with_the_right_name(here, command, advice):
    with pytest.raises(InputError, match=re.escape(advice)):
        here(command)
