import json
import os
import shlex

import pytest

from graphgen_cli.api.recipes import regenerate
from graphgen_cli.errors import RunError
from graphgen_cli.recipes import describe_recipe, same_recipe
from tests.core import generate
from tests.graphs import edge_list

LONG = "1\n" * 999 + "2\n3\n"


def grid_from(path, text=LONG):
    path.write_text(text)
    return generate("grid", sizes=f"@{path}")


def test_a_short_file_is_stored_as_its_values(tmp_path):
    assert grid_from(tmp_path / "a", "1\n" * 1000).recipe == generate("grid", sizes=[1] * 1000).recipe


def test_a_long_file_is_stored_as_a_hash_and_read_again_from_any_folder(tmp_path, monkeypatch):
    (tmp_path / "a").write_text(LONG)
    monkeypatch.chdir(tmp_path)
    graph = generate("grid", sizes="@a")
    monkeypatch.chdir(tmp_path.parent)
    assert list(graph.recipe["options"]["sizes"]) == ["sha256"]
    assert graph.recipe["files"] == {"sizes": str(tmp_path / "a")}
    again = regenerate(json.loads(json.dumps(graph.recipe)), 1)
    assert (edge_list(again), again.recipe) == (edge_list(graph), graph.recipe)
    assert shlex.split(describe_recipe(graph.recipe)) == ["--model", "grid", "--sizes", f"@{tmp_path / 'a'}"]


def test_only_the_values_of_a_file_count(tmp_path):
    recipe = grid_from(tmp_path / "a").recipe
    assert same_recipe(recipe, grid_from(tmp_path / "b", "size\n" + LONG.replace("\n", ".0,")).recipe)
    assert not same_recipe(recipe, grid_from(tmp_path / "a", LONG + "1").recipe)
    assert not same_recipe(recipe, None)


@pytest.mark.parametrize(
    ("text", "fault"), [(None, "is gone"), (LONG + "1", "has changed"), ("?", "has changed")], ids=range(3)
)
def test_a_file_that_is_not_as_it_was(tmp_path, text, fault):
    recipe = grid_from(tmp_path / "a").recipe
    (tmp_path / "a").unlink()
    if text:
        (tmp_path / "a").write_text(text)
    with pytest.raises(RunError) as error:
        regenerate(recipe, 1)
    assert f"--sizes from {tmp_path / 'a'}, which {fault}" in str(error.value)


def test_a_pipe_is_not_read_again():
    reading, writing = os.pipe()
    os.write(writing, LONG.encode())
    os.close(writing)
    recipe = generate("grid", sizes=f"@/dev/fd/{reading}").recipe
    os.close(reading)
    assert "@sha256:" in describe_recipe(recipe)
    with pytest.raises(RunError, match="came from a pipe"):
        regenerate(recipe, 1)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"model": "forest-fire"}, "no model named 'forest-fire'"),
        ({"options": {"n": 3, "twist": 1}}, "does not use --twist"),
        ({"sample": 0.5}, "unknown key 'sample'"),
        ({"options": None}, "malformed"),
    ],
)
def test_a_recipe_from_another_version(change, cause):
    recipe = generate("path", n=3).recipe | change
    with pytest.raises(RunError, match=f"cannot read the stored recipe: .*{cause}.*Use the version"):
        regenerate(recipe, 1)
    assert describe_recipe(recipe).startswith(("--model", "a recipe from another version"))


def test_lists_and_matrices_are_shown_as_typed():
    options = {"sizes": [3, 4], "probabilities": [[1.0, 0.5], [0.5, 0.0]], "blocks": [10] * 99}
    recipe = {"model": "sbm", "options": options, "labels": ["Node"], "type": "LINK", "dag": True}
    assert describe_recipe(recipe) == (
        f"--model sbm --sizes 3,4 --probabilities '1,0.5;0.5,0' --blocks {'10,' * 12}1... --dag"
    )
