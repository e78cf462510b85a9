import pytest

from graphgen_cli.api.recipes import regenerate
from graphgen_cli.errors import InputError, RunError
from graphgen_cli.recipes import same_recipe
from tests.core import generate
from tests.graphs import records
from tests.properties.drawing import drawn

CITIES = 'choice(Köln, "Washington, D.C.", 007)'
WEIGHTED = 'choice(Köln=3, "Washington, D.C."=0.5, 007=1)'


@pytest.fixture(autouse=True)
def _in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("text", "arguments", "same_as"),
    [
        ("Köln\nWashington, D.C.\n007", "", CITIES),
        ('\r\n Köln \r\n"Washington, D.C."\r\n\r\n007\r\n', "", CITIES),
        ('Towns\n\nn,City\n1,Köln\n,\n2,"Washington, D.C."\n3,007\n', ", column=city", CITIES),
        (
            "sep=;\ncity;share\nKöln;3\nWashington, D.C.;0.5\n007;1\n",
            ", column=city, weights=share",
            WEIGHTED,
        ),
        ("3\tKöln\n0.5\tWashington, D.C.\n1\t007\n", ", column=2, weights=1", WEIGHTED),
        ("Washington, D.C.;1\nKöln;2\n", ", column=1", 'choice("Washington, D.C.", Köln)'),
        ("sep=|\nKöln|a;b\nWashington, D.C.|c;d\n007|;\n", ", column=1", CITIES),
        ("n;city\n1;Köln\nn;City\n2;Washington, D.C.\n3;007\n", ", column=city", CITIES),
    ],
)
def test_a_file_gives_what_its_values_give(tmp_path, encoding, text, arguments, same_as):
    (tmp_path / "my towns").write_bytes(text.encode(encoding))
    from_file, written_out = (
        generate("path", n=50, seed=1, node_properties={"x": generator})
        for generator in (f"choice(@my towns{arguments})", same_as)
    )
    assert (records(from_file), from_file.recipe) == (records(written_out), written_out.recipe)
    assert ["Windows-1252" in warning for warning in from_file.warnings] == [True] * (encoding == "cp1252")


@pytest.mark.parametrize(
    ("text", "arguments", "fragment"),
    [
        ("city\nKöln\n", "", "column=NAME"),
        ("city\n", ", column=city", "no values"),
        ("city\nKöln\n", ", column=cty", "Did you mean city"),
        ("city\nWashington, D.C.\n", ", column=city", "line 2 has more than 1 cells"),
        ("city,share\nKöln,\n", ", column=city, weights=share", "line 2 has nothing in column 'share'"),
        ("city,City\nKöln,Bonn\n", ", column=city", "'city' twice"),
        pytest.param("x" * 200_000, ", column=1", "line 1 is not valid CSV", id="long"),
        ("city;share\nKöln;0,5\n", ", column=city, weights=share", "line 2 .* got '0,5'"),
        ('city\n"Köln\n', ", column=city", "line 2 is not valid CSV"),
    ],
)
def test_an_unclear_table_is_refused(tmp_path, text, arguments, fragment):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=fragment):
        drawn(f"choice(@a.csv{arguments})", 3)


def test_a_list_with_columns_is_refused_and_a_total_row_is_pointed_out(tmp_path):
    (tmp_path / "a.txt").write_text("Köln\t3\nBonn\t1\nTotal\t4\n", "utf-8")
    with pytest.raises(InputError, match="it is a table"):
        drawn("choice(@a.txt)", 3)
    (warning,) = generate("path", n=3, node_properties={"x": "choice(@a.txt, column=1, weights=2)"}).warnings
    assert "ends with 'Total'" in warning


def test_a_long_file_stands_in_the_recipe_as_a_hash(tmp_path):
    def graph(name):
        return generate("path", n=9, seed=1, node_properties={"x": f"choice(@{name})"})

    for name in "ab":
        (tmp_path / name).write_text("".join(f"v{number}\n" for number in range(1001)))
    first = graph("a")
    assert len(str(first.recipe)) < 500
    assert same_recipe(first.recipe, graph("b").recipe)
    assert records(regenerate(first.recipe, 1)) == records(first)

    (tmp_path / "a").write_text("other\n")
    with pytest.raises(RunError, match="which has changed"):
        regenerate(first.recipe, 1)
    (tmp_path / "a").unlink()
    with pytest.raises(RunError, match="is gone"):
        regenerate(first.recipe, 1)
