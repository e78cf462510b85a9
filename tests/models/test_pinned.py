"""A seed gives the same graph with any worker count, in any process and on any processor."""

import pytest

from graphgen_cli.models.registry import find_model
from tests.models.catalogue import MODELS
from tests.models.pinned import digest, hash_of, read_table
from tests.running import graphgen, without_vector_instructions

PINNED = read_table()


def test_every_model_is_pinned():
    assert {find_model(options.split()[1]).name for options in PINNED} == {model.name for model in MODELS}


@pytest.mark.parametrize("workers", [1, 2, 5])
@pytest.mark.parametrize("options", PINNED)
def test_the_hash_holds_for_any_worker_count(options, workers):
    assert hash_of(options, workers) == PINNED[options]


def test_the_hashes_hold_in_a_process_without_vector_instructions():
    imports = "from tests.models.pinned import hash_of, read_table"
    assert without_vector_instructions(imports, "{each: hash_of(each) for each in read_table()}") == PINNED


@pytest.mark.parametrize("options", ["--model ba -n 7 -m 2 --seed 42", "--model dm -n 100000 --seed 1"])
def test_the_command_prints_the_pinned_bytes(options):
    assert digest(graphgen(*options.split(), text=False).stdout) == PINNED[options]


def test_another_seed_gives_another_graph():
    assert hash_of("--model ba -n 7 -m 2 --seed 43") != PINNED["--model ba -n 7 -m 2 --seed 42"]
