"""Edge lists and CSV files as people save them."""

import csv
import gzip
import io
from datetime import date, datetime

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from graphgen_cli.columns import Texts
from graphgen_cli.errors import InputError
from graphgen_cli.readers.cells import integers_of
from tests.core import read
from tests.graphs import records

NUMBERED = [(1, 2, 0.5), (2, 30, 2.0), (30, 1, -1.25)]
NAMED = [("Alice", "007", 0.5), ("007", "NA", 2.0), ("Zoë", "Alice", -1.25)]
fuzzing = settings(derandomize=True, max_examples=300, deadline=None, suppress_health_check=list(HealthCheck))


def edges(graph):
    return [(source, target, *values.values()) for source, _, target, values in records(graph)[1]]


def lines(rows, separator=",", header=("source", "target", "weight"), cell="{}"):
    return "".join(separator.join(map(cell.format, row)) + "\n" for row in [*[header] * bool(header), *rows])


SAVED = {
    "clean": lines,
    "semicolons": lambda rows: lines(rows, ";"),
    "tabs": lambda rows: lines(rows, "\t"),
    "bars": lambda rows: lines(rows, "|"),
    "spaces": lambda rows: lines(rows, "   ", cell=" {}"),
    "spaces after commas": lambda rows: lines(rows, ", "),
    "no header": lambda rows: lines(rows, header=()),
    "no header, spaces": lambda rows: lines(rows, " ", ()),
    "no header, spaces after commas": lambda rows: lines(rows, ", ", ()),
    "capitals": lambda rows: lines(rows, header=("Source", "Target", "weight")),
    "from and to": lambda rows: lines(rows, header=("FROM", "To", "weight")),
    "own names": lambda rows: lines(rows, header=("person", "friend", "weight")),
    "another order": lambda rows: lines([row[::-1] for row in rows], header=("weight", "target", "source")),
    "all quoted": lambda rows: lines(rows, cell='"{}"'),
    "CRLF": lambda rows: lines(rows).replace("\n", "\r\n"),
    "CR": lambda rows: lines(rows).replace("\n", "\r"),
    "no last line end": lambda rows: lines(rows)[:-1],
    "Ctrl-Z": lambda rows: lines(rows) + "\x1a",
    "empty rows": lambda rows: "\n" + lines(rows).replace("\n", "\n,,\n \n"),
    "separators at the ends": lambda rows: lines(rows).replace("\n", ",,\n"),
    "comments": lambda rows: "% a, b\n" + lines(rows).replace("\n", '\n# a "note\n// more\n'),
    "comments after rows": lambda rows: lines(rows, " ").replace("\n", " # a note\n"),
    "title": lambda rows: "Friends, as of May\n\n" + lines(rows),
    "title in a sheet": lambda rows: "Friends,,\n,,\n" + lines(rows),
    "Excel's separator line": lambda rows: "sep=;\r\n" + lines(rows, ";"),
    "decimal commas": lambda rows: lines(rows, ";").replace(".", ","),
    "two files joined": lambda rows: f"\ufeff{lines(rows[:1])}\ufeff{lines(rows[1:])}",
    "gzip": lambda rows: (
        gzip.compress(lines(rows[:1]).encode()) + gzip.compress(lines(rows[1:], header=()).encode())
    ),
} | {
    name: lambda rows, name=name: lines(rows).encode(name)
    for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
}


@pytest.mark.usefixtures("_any_block_size")
@pytest.mark.parametrize("rows", [NUMBERED, NAMED], ids=["numbers", "names"])
@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_graph(read_text, way, rows):
    graph = read_text(SAVED[way](rows))
    assert repr(edges(graph)) == repr(rows)
    assert graph.recipe["from"] == read_text(lines(rows), "clean.csv").recipe["from"]


@pytest.mark.parametrize(
    ("way", "fragment"),
    [("title", "line 1 was taken for a title"), ("own names", "a header"), ("cp1252", "line 4")],
)
def test_a_guess_is_reported(read_text, way, fragment):
    (warning,) = read_text(SAVED[way](NAMED)).warnings
    assert warning.startswith("g.txt: ")
    assert fragment in warning


@pytest.mark.usefixtures("_any_block_size")
@pytest.mark.parametrize(
    ("text", "fragment", "options", "expected"),
    [
        (
            "a b\n1 2\n",
            "line 1 could be data or a header",
            {"columns": "source,target"},
            [("a", "b"), ("1", "2")],
        ),
        ("a b\nfrom to\nc d\n", "line 1 could be data or a title", {"skip_lines": 1}, [("c", "d")]),
        ("a b,c d\n", "line 1 could be split at ',' or ' '", {"separator": ","}, [("a b", "c d")]),
        ("a b\n#c d\n", "line 2 could be a comment", {"comment": "none"}, [("a", "b"), ("#c", "d")]),
        ("#c d\na b\n", "line 1 could be a comment", {"comment": "#"}, [("a", "b")]),
        (
            "1 2\n2 3\n3 4 7\n",
            "line 3 has 3 values where 2",
            {"columns": "source,target,w"},
            [(1, 2), (2, 3), (3, 4, 7)],
        ),
        ("1;2;1,500\n", "line 1 has '1,500' .* thousands", {"column_types": ["weight=float"]}, [(1, 2, 1.5)]),
        ("1:2\n", "line 1 has one value", {"separator": ":"}, [(1, 2)]),
        (b"\x81 b\n", "line 1 .*--encoding", {"encoding": "cp1251"}, [("Ѓ", "b")]),
    ],
)
def test_what_is_ambiguous_names_its_line_and_an_option_settles_it(
    read_text, text, fragment, options, expected
):
    with pytest.raises(InputError, match=f"cannot read g.txt: .*{fragment}"):
        read_text(text)
    assert edges(read_text(text, **options)) == expected


@pytest.mark.usefixtures("_any_block_size")
@pytest.mark.parametrize(
    ("text", "fragment"),
    [
        ("1 2\r\n" * 20 + "3\r\n", "line 21 has 1 value where 2"),
        ("source,target\n\n1,2\n3,\n", "line 4 has an empty id"),
        ('source,target,n\n1,2,"a\nb"\n3,4,"c\n5,6,d\n', "line 4 opens a quote"),
        ('source,target\n1,"2"x\n', "line 2 has text after a closing quote"),
        ("source,target,w,w\n1,2,3,4\n", "two columns named 'w'"),
        ("source,target,w:int\n1,2,3\n1,2,x\n", "line 3 has 'x' for 'w', which is no integer"),
        ("1 2\n3 4\n5 6\n7 8\n9 \0\n", "line 5 is not text"),
        ("é b\n".encode() + b"\xe9 c\n", "line 2 is not UTF-8"),
        ("a " + "b" * 1001, "line 1 has an id longer"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], "cut short"),
        (b"PK\x03\x04abc", "workbook"),
        ("%%MatrixMarket matrix\n2 2 1\n1 2 1\n", "Matrix Market"),
        ("0 1 {'a': __import__('os')}\n", "line 1 is not two ids and a dictionary"),
    ],
    ids=lambda value: repr(value)[:25],
)
def test_a_broken_file_is_refused_with_its_line(read_text, text, fragment):
    with pytest.raises(InputError, match=fragment):
        read_text(text)


@pytest.mark.parametrize(
    ("content", "fragment"),
    [
        (lambda: b"1 2\n" + b"x" * (5 << 20), "line 2 is longer than the limit of 4.0 MiB"),
        (lambda: b'source,target\n1,"' + (b"x" * 999 + b"\n") * 5000, "line 2 .* never closes"),
        (lambda: gzip.compress(b"\n" * (1 << 20)) * 5000, "200 times its compressed size"),
    ],
    ids=["line", "quote", "gzip"],
)
def test_input_past_a_limit_is_refused(read_text, content, fragment):
    with pytest.raises(InputError, match=fragment):
        read_text(content())


@pytest.mark.usefixtures("_any_block_size")
@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1", "-2", "", "NA"], [1, -2, None, None]),
        (["1", "2.50", "1e3", "NaN", "-Infinity"], [1.0, 2.5, 1000.0, float("nan"), float("-inf")]),
        (["TRUE", "false", "null"], [True, False, None]),
        (["2024-02-29", ""], [date(2024, 2, 29), None]),
        (["2024-02-29T12:00:00Z"], [datetime(2024, 2, 29, 12)]),
        (["2023-02-29"], None),
        (["2024-02-29T12:00:00+01:00"], None),
        (["1", "2", "007"], None),
        (["1.50", "x"], None),
        (["+49301234"], None),
        (["1_000"], None),
        (["9223372036854775809"], None),
        (["0.5", "9007199254740993"], None),
        (["1e999"], None),
        (["NA", "NA"], None),
        (["DE", "NA", '""', ""], ["DE", "NA", "", None]),
    ],
)
def test_a_column_gets_a_type_only_if_nothing_is_lost(read_text, cells, values):
    graph = read_text("source,target,x\n" + "".join(f"1,2,{cell}\n" for cell in cells))
    assert repr([own.get("x") for *_, own in records(graph)[1]]) == repr(values or cells)


def test_a_stated_type_is_taken_and_a_column_can_be_skipped(read_text):
    text = 'source,target,zip,at,tags,junk\n1,2,10115,1;2,"[""a""]",x\n'
    types = ["zip=text", "at=point", "tags=text-list", "junk=skip"]
    assert edges(read_text(text, column_types=types)) == [(1, 2, "10115", [1.0, 2.0], ["a"])]
    with pytest.raises(InputError, match="Did you mean zip"):
        read_text(text, column_types=["zipp=text"])


@pytest.mark.parametrize(
    "ids", [[5, -3, 2**63 - 1, -(2**63)], [3, 1, 2, 0], [1, 7, 3, 9], ["1", "2", "3", "03"]]
)
def test_ids_stay_as_written_and_listed_nodes_keep_their_order(read_text, tmp_path, ids):
    (tmp_path / "g.nodes.csv").write_text("Name,ID\n" + "".join(f"n,{node}\n" for node in ids[:3]))
    graph = read_text(lines([(ids[3], ids[0], 1)]), "g.csv")
    assert [(node, values) for node, _, values in records(graph)[0]] == [
        *((node, {"Name": "n"}) for node in ids[:3]),
        (ids[3], {}),
    ]
    assert edges(graph) == [(ids[3], ids[0], 1)]
    assert "1 nodes that it does not list" in graph.warnings[0]


@pytest.mark.parametrize("node", ["1", "a"])
def test_a_node_may_be_listed_once(read_text, tmp_path, node):
    (tmp_path / "n").write_text(f"id\n{node}\n{node}\n")
    with pytest.raises(InputError, match="listed twice"):
        read_text("1 2\n", node_file="n")


@pytest.mark.parametrize("text", ["", "\n\n", "# nothing\n", "source,target\n"])
def test_an_empty_file_is_an_empty_graph(read_text, text):
    assert records(read_text(text)) == ([], [])


def test_snaps_layout_tells_its_direction(read_text):
    text = "# Directed graph (each pair once): x.txt \n# Nodes: 3 Edges: 2\n"
    text += "# FromNodeId\tToNodeId\n30\t14\r\n14\t3\r\n"
    assert (edges(read_text(text)), read_text(text).directed) == ([(30, 14), (14, 3)], True)
    assert not read_text(text, directed=False).directed
    assert not read_text("1 2\n").directed


def test_gephis_type_column_is_a_direction(read_text):
    text = "Source,Target,Type,Id,Label,Weight\n1,2,Directed,0,,1.0\n2,3,Directed,1,x,2.0\n"
    graph = read_text(text)
    assert (graph.directed, records(graph)[1][1]) == (
        True,
        (2, "LINK", 3, {"Id": 1, "Label": "x", "Weight": 2.0}),
    )
    with pytest.raises(InputError, match="both directed and undirected"):
        read_text(text + "3,4,Undirected,2,,1.0\n")


def test_apocs_single_table(read_text):
    text = (
        '"_id","_labels","n","type","_start","_end","_type","n"\n"7",":A:B","1","",,,,\n"8",":C","","x",,,,\n'
    )
    assert records(read_text(text + ',,,,"8","7","T","0.5"\n')) == (
        [(7, ["A", "B"], {"n": 1}), (8, ["C"], {"type": "x"})],
        [(8, "T", 7, {"n": 0.5})],
    )


@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_weighted_edgelist])
@pytest.mark.parametrize("make", [nx.les_miserables_graph, nx.karate_club_graph, nx.petersen_graph])
def test_networkxs_edge_lists(tmp_path, make, write):
    write(make(), tmp_path / "g")
    assert edges(read(tmp_path / "g")) == [(u, v, *data.values()) for u, v, data in make().edges(data=True)]


def test_networkxs_dictionaries_may_differ(tmp_path):
    graph = nx.Graph(
        [(0, 1, {"w": np.float64(0.5)}), (1, 2, {}), (2, 3, {"note": "a, '7'", "w": 2, "n": "7"})]
    )
    nx.write_edgelist(graph, tmp_path / "g")
    assert edges(read(tmp_path / "g")) == [(0, 1, 0.5), (1, 2), (2, 3, 2.0, "a, '7'", "7")]


def test_igraphs_edge_lists(tmp_path):
    graph = igraph.Graph.TupleList(NAMED[:2], weights=True, directed=True)
    graph.write_ncol(str(tmp_path / "named"))
    graph.write_edgelist(str(tmp_path / "plain"))
    assert (edges(read(tmp_path / "named")), edges(read(tmp_path / "plain"))) == (
        NAMED[:2],
        graph.get_edgelist(),
    )


@fuzzing
@given(
    st.lists(
        st.integers(-(2**64), 2**64).map(str) | st.text("0123456789-+/: ", max_size=21),
        min_size=1,
        max_size=4,
    )
)
def test_integers_are_read_as_python_reads_them(texts):
    def plain(text):
        return text.removeprefix("-").isdigit() and str(int(text)) == text and -(2**63) <= int(text) < 2**63

    numbers = integers_of(Texts.of(texts))
    assert (None if numbers is None else numbers.tolist()) == (
        [*map(int, texts)] if all(map(plain, texts)) else None
    )


@pytest.mark.usefixtures("_any_block_size")
@fuzzing
@given(
    st.lists(st.text('a,;"\r\n é#\\', max_size=5), min_size=1, max_size=5),
    st.sampled_from(",;\t"),
    st.booleans(),
)
def test_what_pythons_csv_writes_comes_back(read_text, notes, separator, quote_all):
    notes = [note if quote_all else f"x{note}x" for note in notes]
    file = io.StringIO()
    writer = csv.writer(file, delimiter=separator, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL)
    writer.writerows([("source", "target", "note"), *((1, 2, note) for note in notes)])
    assert edges(read_text(file.getvalue())) == [(1, 2, note) for note in notes]


@pytest.mark.usefixtures("_any_block_size")
@fuzzing
@given(
    st.lists(
        st.sampled_from(
            [
                *map(str.encode, '12a-. ,;\t"#\r\n\n\n\0é\\'),
                b"\xff",
                b"source,target",
                b",type",
                b"{}",
                b"1 2\n",
            ]
        ),
        max_size=25,
    )
)
def test_any_bytes_give_a_graph_or_a_clear_error(read_text, pieces):
    try:
        graph = read_text(b"".join(pieces))
    except InputError as error:
        assert str(error).startswith("cannot read g.txt: ")  # noqa: PT017
    else:
        assert len(records(graph)[1]) == graph.expected_edge_count
