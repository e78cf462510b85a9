import igraph
import networkx as nx
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from graphgen_cli.errors import InputError
from tests.core import read, write
from tests.graphs import records

PAIR = '<node id="a"/><node id="b"/><edge source="a" target="b"/>'
DRAWN = """\
<key id="g" for="node" yfiles.type="nodegraphics"/><key id="e" for="edge" yfiles.type="edgegraphics"/>
<key id="size" for="node" attr.name="size" attr.type="int"><default>3</default></key>
<graph edgedefault="directed">
  <node id="n0"><data key="g"><y:ShapeNode><y:NodeLabel>Team<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>
    <graph edgedefault="directed"><node id="n0::n0"><data key="size"> 5 </data></node></graph>
  </node>
  <edge id="e0" source="n0::n0" target="n0">
    <data key="e"><y:Arc><y:EdgeLabel>in</y:EdgeLabel></y:Arc></data></edge>
</graph>"""


def graphml(body, direction="undirected", keys=""):
    return f'<graphml>{keys}\n<graph edgedefault="{direction}">\n{body}</graph></graphml>'


def test_networkxs_files(tmp_path):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from([("007", {"ok": True, "n": 2**60}), ("NA", {"note": " <a>\n"}), "alone"])
    graph.add_edges_from([("007", "NA", {"weight": 1}), ("007", "NA", {"weight": 0.5})])
    nx.write_graphml(graph, tmp_path / "g.graphml.gz")
    result = read(tmp_path / "g.graphml.gz")
    assert result.directed
    assert repr(records(result)) == repr(
        (
            [(node, ["Node"], data) for node, data in graph.nodes(data=True)],
            [
                ("007", "LINK", "NA", {"weight": 1.0, "id": "0"}),
                ("007", "LINK", "NA", {"weight": 0.5, "id": "1"}),
            ],
        )
    )


def test_igraphs_files_with_their_names_as_ids(tmp_path):
    igraph.Graph.TupleList([("Alice", "Bob", 2.5)], weights=True).write_graphml(str(tmp_path / "g"))
    assert records(read(tmp_path / "g"))[0][0] == ("n0", ["Node"], {"name": "Alice"})
    assert records(read(tmp_path / "g", id_property="name"))[1] == [("Alice", "LINK", "Bob", {"weight": 2.5})]
    with pytest.raises(InputError, match="Did you mean name"):
        read(tmp_path / "g", id_property="nam")


def test_apocs_layout(read_text):
    keys = '<key id="tags" for="node" attr.name="tags" attr.type="string" attr.list="long"/>'
    body = (
        '<node id="n1" labels=":A:B"><data key="labels">:A:B</data><data key="tags">[1,2]</data>'
        '<data key="id">x</data></node>'
        '<edge source="n1" target="n1" label="T"><data key="label">T</data></edge>'
    )
    graph = read_text(graphml(body, "directed", keys))
    assert records(graph) == (
        [("n1", ["A", "B"], {"tags": [1, 2], "original_id": "x"})],
        [("n1", "T", "n1", {})],
    )
    assert "original_id" in graph.warnings[0]


def test_a_drawing_keeps_its_captions_and_says_what_it_leaves_out(read_text):
    graph = read_text(f"<graphml>{DRAWN}</graphml>")
    assert records(graph) == (
        [("n0::n0", ["Node"], {"size": 5}), ("n0", ["Node"], {"size": 3, "label": "Team"})],
        [("n0::n0", "LINK", "n0", {"label": "in", "id": "e0"})],
    )
    assert "shapes" in graph.warnings[0]
    assert "nested groups" in graph.warnings[0]
    write(graph, "again.graphml")
    assert records(read("again.graphml")) == records(graph)
    assert nx.read_graphml("again.graphml").edges["n0::n0", "n0"]["label"] == "in"


@pytest.mark.usefixtures("_any_block_size")
@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "ISO-8859-1", "windows-1252"])
def test_encodings(read_text, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>\r\n' + graphml('<node id="é"/>')
    assert records(read_text(text.encode(encoding), "g.graphml"))[0] == [("é", ["Node"], {})]


def test_mixed_directions_need_an_option(read_text):
    text = graphml(PAIR + '<edge source="b" target="a" directed="true"/>')
    with pytest.raises(InputError, match="--directed"):
        read_text(text)
    assert read_text(text, directed=True).expected_edge_count == 2


@pytest.mark.parametrize(
    ("text", "fragment"),
    [
        (
            '<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + graphml('<node id="&b;"/>'),
            "line 1 has a DOCTYPE",
        ),
        ('<!DOCTYPE g SYSTEM "secret.dtd">' + graphml('<node id="&b;"/>'), "neither expands nor fetches"),
        (graphml('<node id="&b;"/>'), "line 3 .* undefined entity"),
        (graphml("<a>" * 70), "line 3 is past the limit of 64 levels"),
        pytest.param(
            graphml('<node id="a"><data key="k">' + "x" * (6 << 20)), "line 3 .* limit of 4.0 MiB", id="long"
        ),
        (graphml(PAIR)[:-9], "line 3 is not well-formed"),
        (graphml('<edge source="a"/>'), "line 3 needs"),
        (graphml(PAIR + '<node id="a"/>'), "'a' is listed twice"),
        (graphml("<hyperedge/>"), "line 3 has a <hyperedge>"),
        (graphml("</graph><graph>"), "second graph"),
        (
            graphml('<node id="a"><data key="k">1.5</data></node>', keys='<key id="k" attr.type="int"/>'),
            "line 3 has '1.5'",
        ),
        ('<?xml version="1.0"?><gexf/>', "not GraphML"),
        ('<?xml version="1.0" encoding="nonsense"?><graphml/>', "--encoding"),
    ],
)
def test_what_is_broken_or_past_a_limit_is_refused(read_text, text, fragment):
    with pytest.raises(InputError, match=fragment):
        read_text(text)


ATTRIBUTES = st.dictionaries(
    st.sampled_from(["id", "key", "source", "target", "for", "attr.name", "attr.type", "label", "labels"]),
    st.sampled_from(["a", "1", "", "node", "label", "labels", "int", ":A"]),
    max_size=4,
)
ELEMENTS = st.recursive(
    st.sampled_from(["", "1", ":A", "graphgen type: point"]),
    lambda inner: st.builds(
        lambda name, attributes, parts: (
            f"<{name} {' '.join(f'{k}={v!r}' for k, v in attributes.items())}>{''.join(parts)}</{name}>"
        ),
        st.sampled_from(["node", "edge", "data", "key", "graph", "default", "desc", "port"]),
        ATTRIBUTES,
        st.lists(inner, max_size=3),
    ),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=200, deadline=None, suppress_health_check=list(HealthCheck))
@given(ELEMENTS, ELEMENTS)
def test_any_elements_give_a_graph_or_a_clear_error(read_text, before, inside):
    try:
        graph = read_text(graphml(f'<node id="x">{inside}</node>{inside}', keys=before))
    except InputError as error:
        assert str(error).startswith("cannot read g.txt: ")  # noqa: PT017
    else:
        assert "x" in [node for node, _, _ in records(graph)[0]]
