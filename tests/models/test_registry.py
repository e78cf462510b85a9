"""What holds for every model, so that a new one is tested as soon as it is registered."""

import json
import sys
from contextlib import contextmanager

import numpy as np
import psutil
import pytest

from graphgen_cli.api.recipes import regenerate
from graphgen_cli.cli.main import graphgen
from graphgen_cli.errors import InputError
from graphgen_cli.machine import WORKING_BYTES
from graphgen_cli.models.parameters import MAX_EDGES, MAX_NODES
from graphgen_cli.models.registry import find_model
from tests.core import generate
from tests.graphs import assert_keeps_promises, assert_simple, assert_sound_batch, batch_digest, digests
from tests.models.catalogue import MODELS
from tests.models.options import accepted_options, ends, is_small, one_of_each_form, past_the_ends

every_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
with_options = pytest.mark.parametrize("model", [m for m in MODELS if m.parameters], ids=lambda m: m.name)

# NumPy's warnings of overflow and division by zero would reach the user's terminal.
pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.usefixtures("bounded_memory")]


@pytest.fixture
def bounded_memory():
    """A model that allocates for a huge graph too early fails here, rather than taking the machine down."""
    if sys.platform != "linux":
        yield
        return
    import resource

    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + (3 << 30), before[1]))
    yield
    resource.setrlimit(resource.RLIMIT_AS, before)


@contextmanager
def naming(model, seed, options):
    try:
        yield
    except BaseException as error:
        error.add_note(f"generate({model.name!r}, seed={seed}, **{options})")
        raise


@every_model
def test_any_accepted_options_give_a_sound_and_repeatable_graph(model):
    for seed, options in accepted_options(model.name):
        with naming(model, seed, options):
            graph = generate(model.name, seed=seed, **options)
            assert_keeps_promises(graph)
            assert graph.node_count == int(options.get("n", graph.node_count))
            assert graph.directed == options.get("directed", graph.directed)
            if "self_loops" in (parameter.name for parameter in model.parameters):
                assert graph.may_have_self_loops <= options.get("self_loops", False)
                assert graph.may_have_parallel_edges <= options.get("parallel_edges", False)
            else:
                assert (graph.may_have_self_loops, graph.may_have_parallel_edges) == (False, False)

            expected = digests(graph)
            assert digests(graph, workers=3) == expected, "a second reading, on threads, differs"
            recipe = json.loads(json.dumps(graph.recipe, allow_nan=False))
            assert digests(regenerate(recipe, graph.seed)) == expected, "the recipe gives another graph"

            for batches in (table.batches for table in graph.edge_tables):
                backwards = [batch_digest(task()) for task in reversed(list(batches.tasks_from(1)))]
                assert backwards[::-1] == list(map(batch_digest, batches))[1:], "the order of tasks matters"


@with_options
def test_the_drawn_options_use_every_parameter(model):
    used = {name for _, options in accepted_options(model.name) for name in options}
    assert used == {parameter.name for parameter in model.parameters}


@with_options
def test_each_end_of_each_range_gives_a_sound_graph_or_a_refusal(model):
    for options in (changed for form in one_of_each_form(model) for changed in ends(model, form)):
        with naming(model, 1, options):
            try:
                graph = generate(model.name, seed=1, **options)
            except InputError as error:
                assert len(str(error).splitlines()) <= 2  # noqa: PT017
                continue
            assert 0 <= graph.node_count <= MAX_NODES
            assert 0 <= graph.expected_edge_count <= MAX_EDGES
            if is_small(graph):
                assert_keeps_promises(graph)
            elif graph.state_bytes < WORKING_BYTES:
                assert_starts_and_ends_soundly(graph)


def assert_starts_and_ends_soundly(graph):
    for table in (*graph.node_tables, *graph.edge_tables):
        count = table.batches.count
        # Batches that cannot be skipped may need a pass over the whole graph before the first.
        for index in {0, count - 1} if count and table.batches.can_skip else ():
            batch = next(table.batches.tasks_from(index))()
            assert_sound_batch(batch, table)
            if hasattr(batch, "sources"):
                assert_simple(
                    np.column_stack([batch.sources, batch.targets]),
                    graph.node_count,
                    graph.directed,
                    self_loops=graph.may_have_self_loops,
                    parallel_edges=graph.may_have_parallel_edges,
                )


@with_options
def test_a_value_past_its_range_is_refused_by_name(model):
    _, example = accepted_options(model.name)[0]
    for parameter in model.parameters:
        for value in past_the_ends(parameter):
            with pytest.raises(InputError, match=parameter.option):
                generate(model.name, **example | {parameter.name: value})


@every_model
def test_a_model_answers_to_all_its_names_however_spelled(model):
    for name in (model.name, *model.aliases):
        assert find_model(name) is model
        assert find_model(name.upper().replace("-", "_")) is model


def test_models_that_share_an_option_agree_on_whether_it_takes_a_value():
    takes_value = {(p.name, bool(p.metavar)) for model in MODELS for p in model.parameters}
    assert len(takes_value) == len(dict(takes_value))


def test_no_option_of_a_model_hides_another_option():
    for names in ([p.name for p in graphgen.params], [flag for p in graphgen.params for flag in p.opts]):
        assert len(names) == len(set(names))


def test_the_numbers_of_the_java_tool():
    names = [find_model(number).name for number in "0123"]
    assert names == ["barabasi-albert", "dorogovtsev-mendes", "erdos-renyi", "watts-strogatz"]


@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("ba", {"n": 70_000, "m": 3}),
        ("dm", {"n": 100_000}),
        ("er", {"n": 10_000, "p": 0.004}),
        ("er", {"n": 10_000, "m": 200_000}),
        ("ws", {"n": 70_000, "k": 6, "p": 0.2}),
        ("ws", {"n": 700, "k": 600, "p": 0.2}),
    ],
    ids=str,
)
def test_batches_can_be_skipped_and_their_tasks_run_in_any_order(model, options):
    batches = generate(model, seed=1, **options).edge_tables[0].batches
    expected = [batch.targets for batch in batches]
    assert len(expected) == batches.count > 2
    backwards = [task().targets for task in reversed(list(batches.tasks_from(1)))]
    assert all(np.array_equal(*pair) for pair in zip(backwards, expected[:0:-1], strict=True))
