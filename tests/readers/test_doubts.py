"""What could be misread is refused or reported, and what is large stays within its limits."""

import io

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from graphgen_cli.errors import InputError
from tests.graphs import records
from tests.readers.test_graphml import graphml
from tests.readers.test_separated import edges


def parquet(**columns):
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file, store_schema=False)
    return file.getvalue()


@pytest.mark.parametrize(
    ("text", "options", "fragment"),
    [
        ("", {}, "holds no nodes"),
        ("u v\nv w\n", {}, "line 1 was taken for a header"),
        ("source,target\na,b\nsource,target\n", {}, "line 3 repeats the header"),
        ("person,firm,from,to\na,b,2019,2020\n", {}, "'from' and 'to' were taken for the ids"),
        ("from,to\n1,2\n", {"columns": "source,target"}, "line 1 looks like a header"),
        ("1 2\n2 3\n3 4\nTotal 12\n", {}, "line 4 alone has a word"),
        ("source,target,w\n1,2,3\n1,2,#DIV/0!\n1,2,4\n", {}, "line 3 has '#DIV/0!' among numbers"),
        ("1;2;0,5\n1;2;2,25\n1;2;1.200,5\n", {}, "line 3 has '1.200,5' among numbers"),
        ("a likes b\n", {}, "text in its third column"),
        (graphml('<edge source="a" target="b" weight="2"/>'), {}, "XML attributes"),
    ],
)
def test_a_doubtful_reading_is_reported(read_text, text, options, fragment):
    assert fragment in " ".join(read_text(text, **options).warnings)


@pytest.mark.usefixtures("_any_block_size")
@pytest.mark.parametrize(
    ("text", "fragment"),
    [
        ("colour,source,target\n#f00,1,2\nred,2,3\n", "line 2 could be a comment"),
        ("source;target;w\n1;2;5\n1;2;1.200\n", "line 3 has '1.200' .* thousands"),
        ("New York Paris {}\n", "line 1 is not two ids"),
        ("<html><body>Not found</body></html>\n", "a web page"),
        ('Creator "x"\ngraph\n[\n]\n', "GML"),
        (
            graphml('<node id="a"><data key="k">1</data><data key="k">2</data></node>'),
            "line 3 has two values",
        ),
    ],
)
def test_what_would_be_misread_is_refused(read_text, text, fragment):
    with pytest.raises(InputError, match=fragment):
        read_text(text)


def test_a_stray_byte_does_not_garble_the_utf8_after_it(read_text):
    with pytest.raises(InputError, match="line 1 is not UTF-8, though other text is"):
        read_text(b"\xe9 a\n" + "é b\n".encode())


@pytest.mark.parametrize(
    "content",
    [
        "source,target,type,note\n1,2,A,x\n2,3,B,y\n",
        parquet(source=[1, 2], target=[2, 3], type=["A", "B"], note=["x", "y"]),
    ],
    ids=["csv", "parquet"],
)
@pytest.mark.parametrize(
    ("stated", "last"),
    [
        ("note=skip", (2, "B", 3, {})),
        ("type=skip", (2, "LINK", 3, {"note": "y"})),
        ("type=text", (2, "LINK", 3, {"type": "B", "note": "y"})),
    ],
)
def test_stated_types_beside_a_column_of_types(read_text, content, stated, last):
    assert records(read_text(content, column_types=[stated]))[1][-1] == last


@pytest.mark.parametrize(
    "text",
    [
        "name,key:ID(Person)\nx,7\n",
        "id:long,:ID\n1,7\n",
        "_id,id\nx,7\n",
        "key,city\n7,Rome\n8,Oslo\n",
    ],
)
def test_the_ids_of_a_table_of_nodes_are_found(read_text, tmp_path, text):
    (tmp_path / "n").write_text(text)
    assert records(read_text("7 7\n", node_file="n"))[0][0][0] == 7


def test_apocs_table_with_types(read_text):
    text = '"_id:id","_labels:label","at","_start:id","_end:id","_type:label","n:int"\n'
    text += '"7",":A","{""crs"":""cartesian"",""x"":1.0,""y"":2.0,""z"":null}",,,,\n,,,"7","7","T","3"\n'
    assert records(read_text(text, column_types=["at=cartesian-point"])) == (
        [(7, ["A"], {"at": [1.0, 2.0]})],
        [(7, "T", 7, {"n": 3})],
    )


def test_networkxs_ids_may_hold_spaces_between_other_separators(read_text):
    assert edges(read_text("New York\tParis\t{'w': 1}\n")) == [("New York", "Paris", 1)]


def test_graphml_keeps_descriptions_joined_labels_and_a_key_of_another_owner(read_text):
    keys = '<key id="k" for="node" attr.name="n" attr.type="int"/><key id="label" attr.name="kind"/>'
    body = (
        '<node id="a"><desc>First</desc><data key="labelV">A:B</data></node>'
        '<edge source="a" target="a" label="T"><data key="label">T</data><data key="k">1</data></edge>'
    )
    assert records(read_text(graphml(body, keys=keys))) == (
        [("a", ["A", "B"], {"desc": "First"})],
        [("a", "T", "a", {"n": 1})],
    )


def test_gaps_after_a_long_value_take_no_room(read_text):
    body = f'<node id="a"><data key="k">{"x" * 1000}</data></node>' + '<node id="b"/><node id="c"/>'
    (batch,) = read_text(graphml(body)).node_tables[0].batches
    assert batch.properties["k"].tolist() == ["x" * 1000, None, None]
    assert len(batch.properties["k"].values.data) == 1000


@pytest.mark.parametrize(
    ("content", "fragment"),
    [
        (lambda: "1," * 10_001 + "1\n", "10,000 properties"),
        (lambda: graphml("", keys="".join(f'<key id="{n}"/>' for n in range(10_001))), "10,000 properties"),
        (lambda: "source,target,type\n" + "".join(f"1,2,T{n}\n" for n in range(2001)), "2,000 sets"),
        (
            lambda: graphml(
                "".join(f'<node id="{n}"/>' for n in range(2000)),
                keys=f'<key id="k"><default>{"x" * (1 << 20)}</default></key>',
            ),
            "of memory",
        ),
        (
            lambda: parquet(
                source=np.arange(4000),
                target=np.arange(4000),
                note=pa.DictionaryArray.from_arrays(np.zeros(4000, np.int32), ["x" * (1 << 19)]),
            ),
            "of memory",
        ),
    ],
    ids=["columns", "keys", "types", "default", "dictionary"],
)
def test_what_would_grow_past_a_limit_is_refused(read_text, monkeypatch, content, fragment):
    monkeypatch.setattr("graphgen_cli.readers.groups.usable_memory", lambda: 1 << 30)
    with pytest.raises(InputError, match=fragment):
        read_text(content())


def test_apocs_ends_go_before_properties_named_source_and_target(read_text):
    text = "_id,_labels,source,target,_start,_end,_type\n7,:A,x,y,,,\n,,,,7,7,T\n"
    assert records(read_text(text)) == ([(7, ["A"], {"source": "x", "target": "y"})], [(7, "T", 7, {})])


@pytest.mark.parametrize("text", ["PT1.5M60S", "P1D1Y", "PT1S1S", "P1DT"])
def test_a_duration_that_neo4j_would_refuse_is_refused_at_once(read_text, text):
    with pytest.raises(InputError, match="line 2"):
        read_text(f"source,target,d\n0,1,{text}\n", column_types={"d": "duration"})
