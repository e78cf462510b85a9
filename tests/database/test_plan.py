"""The order of loading, which stored datasets rely on."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphgen_cli.database.datasets.plan import Plan
from graphgen_cli.graph import NodeBatch
from tests.core import generate

plans = st.builds(Plan, st.integers(1, 9), st.integers(1, 600), st.integers(1, 40))
nodes = st.integers(0, 2**40)


@given(plans, st.lists(st.tuples(nodes, nodes), max_size=60))
def test_each_row_is_in_the_lane_of_its_ends_groups_in_order(plan, edges):
    sources, targets = np.array(edges, np.int64).reshape(-1, 2).T
    groups = [{node // plan.stripe % plan.groups for node in edge} for edge in edges]

    found = [rows.tolist() for rows in plan.rows_by_lane(sources, targets)]

    assert found == [[row for row, ends in enumerate(groups) if ends == lane] for lane in plan.lanes]
    assert sum(map(len, found)) == len(edges)


@given(plans, st.lists(st.integers(0, 12), max_size=20))
def test_windows_keep_every_row_and_close_at_the_first_batch_that_fills_them(plan, sizes):
    ids = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1]) if sizes else []
    batches = [NodeBatch(part, {"pair": np.column_stack([part, -part])}) for part in ids]
    expected = [[]]
    for part in ids:
        expected[-1] += part.tolist()
        if 3 * len(expected[-1]) >= plan.window:
            expected.append([])

    windows = list(plan.windows(batches))

    assert [window.ids.tolist() for window in windows] == [rows for rows in expected if rows]
    assert all((window.properties["pair"][:, 1] == -window.ids).all() for window in windows)


def test_a_window_reads_no_batch_ahead():
    batches = iter([NodeBatch(np.arange(3))] * 5)

    next(Plan(1, 1, 6).windows(batches))

    assert len(list(batches)) == 3


def test_lanes_are_numbered_as_format_1_stores_them():
    assert Plan(3, 1, 1).lanes == [{0}, {0, 1}, {0, 2}, {1}, {1, 2}, {2}]


@pytest.mark.parametrize(("n", "p"), [(0, 1), (1, 1), (300, 1), (700, 1), (10**7, 1e-6)])
def test_every_group_of_a_graphs_plan_has_nodes(n, p):
    plan = Plan.for_graph(generate("er", n=n, p=p, seed=1))

    assert plan.stripe >= 1
    assert (plan.groups - 1) * plan.stripe < max(n, 1)
