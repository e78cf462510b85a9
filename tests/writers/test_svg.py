from xml.etree import ElementTree

import numpy as np
import pytest

from graphgen_cli.columns import ColumnType
from tests.core import from_schema, generate, write
from tests.graphs import edge_list, edge_table, graph_of, node_table, node_values
from tests.running import assert_fails, graphgen


@pytest.fixture
def drawn(tmp_path):
    def elements(graph):
        assert write(graph, tmp_path / "g.svg").edges == len(edge_list(graph))
        root = ElementTree.parse(tmp_path / "g.svg").getroot()
        return {tag: root.findall(f".//{{*}}{tag}") for tag in ("circle", "text", "title", "marker")} | {
            "path": root.findall("./{*}g/{*}path"),
            "size": (float(root.get("width")), float(root.get("height"))),
        }

    return elements


def centres(elements):
    return np.array([[float(circle.get(axis)) for axis in ("cx", "cy")] for circle in elements["circle"]])


@pytest.mark.parametrize("n", [0, 1, 2, 60])
def test_every_node_and_edge_is_within_the_picture(drawn, n):
    graph = generate("er", n=n, p=0.03, directed=True, seed=1)
    elements = drawn(graph)
    assert (len(elements["circle"]), len(elements["path"]), len(elements["marker"])) == (
        n,
        len(edge_list(graph)),
        1,
    )
    assert all((point > 0).all() and (point < elements["size"]).all() for point in centres(elements))
    assert len({*map(tuple, centres(elements))}) == n


def test_a_grid_is_laid_out_flat_and_the_seed_fixes_it(drawn):
    graph = generate("grid", sizes="6,9", seed=1)
    points = centres(drawn(graph))
    gaps = np.linalg.norm(points[:, None] - points, axis=2)
    lengths = [gaps[edge] for edge in edge_list(graph)]
    assert max(lengths) < 1.3 * min(lengths)
    assert np.count_nonzero(gaps <= max(lengths)) == 54 + 2 * len(lengths)
    assert np.array_equal(points, centres(drawn(graph)))


def test_points_in_the_plane_stay_where_they_are(drawn):
    graph = generate("euclidean", n=30, cutoff=0.2, seed=1)
    assert np.corrcoef(centres(drawn(graph))[:, 0], node_values(graph, "position")[:, 0])[0, 1] > 0.9999


def test_colours_follow_labels_or_else_blocks(drawn):
    def runs(graph):
        colours = [circle.get("fill") for circle in drawn(graph)["circle"]]
        return [colours.count(colour) for colour in dict.fromkeys(colours)]

    assert runs(from_schema("shop", scale_factor=0.003, seed=1)) == [30, 6, 90]
    assert runs(generate("sbm", sizes="3,4", p_in=1, p_out=0, seed=1)) == [3, 4]


def test_names_stay_text(drawn):
    names = ["<script>alert(1)</script>", 'a & "b"\x00']
    elements = drawn(graph_of(node_table(range(2), {"name": (ColumnType.TEXT, names)}), edge_table([(0, 0)])))
    for tag in ("text", "title"):
        assert [element.text for element in elements[tag]] == [names[0], 'a & "b"\ufffd']


def test_a_large_graph_is_refused_with_a_pointer_to_sample(tmp_path):
    assert_fails(
        graphgen("-M", "path", "-n", 1001, "-o", tmp_path / "g.svg"), 2, "1,000 nodes", "graphgen sample"
    )
    assert not list(tmp_path.iterdir())
