import json
import re

import pytest

from tests.core import generate
from tests.graphs import edge_list
from tests.running import graphgen
from tests.writers.reading import contents, csv_rows


def text_of(model, **options):
    return "".join(f"{u} {v}\n" for u, v in edge_list(generate(model, **options)))


def test_data_goes_to_stdout_and_the_summary_to_stderr():
    result = graphgen("--model", "ba", "-n", 1000, "-m", 3, "--seed", 7)
    assert (result.returncode, result.stdout) == (0, text_of("ba", n=1000, m=3, seed=7))
    summary = r"Wrote 1,000 nodes and 2,991 undirected edges to stdout in [\d.]+ s \(seed 7\)\.\n"
    assert re.fullmatch(summary, result.stderr.splitlines(keepends=True)[-1])


def test_a_drawn_seed_is_shown_and_repeats_the_run(here):
    first, second = here("-M dm -n 100"), here("-M dm -n 100")
    assert first.stdout != second.stdout
    seed = re.search(r"seed (\d+)", first.stderr)[1]
    assert here(f"-M dm -n 100 -s {seed}").stdout == first.stdout


def test_json_is_one_object_with_the_true_counts(here, tmp_path):
    summary = json.loads(here("-M er -n 200 -p 0.1 -d -s 3 -o g.txt --json").stdout)
    edges = len((tmp_path / "g.txt").read_text().splitlines())
    assert edges != 200 * 199 // 10, "this seed cannot tell the true count from the expected one"
    assert summary.items() >= {"nodes": 200, "edges": edges, "directed": True, "seed": 3}.items()
    assert isinstance(summary["seconds"], float)


def test_quiet_leaves_only_warnings(here):
    assert here("-M dm -n 5 --quiet").stderr == ""
    result = here("-M ws -n 5 -k 1 -p 0 -q")
    assert (result.returncode, result.stdout) == (0, "")
    assert re.fullmatch(r"Warning: .*-k 1 acts as -k 0.*\n", result.stderr)


def test_the_summary_says_when_isolated_nodes_may_be_lost(here):
    assert "isolated nodes" in here("-M er -n 10 -p 0").stderr
    assert "isolated nodes" not in here("-M er -n 10 -p 0 -o g.csv").stderr
    assert "isolated nodes" not in here("-M dm -n 10").stderr


@pytest.mark.parametrize("count", ["2000", "2_000", "2e3", "2k", "0.002M"])
def test_counts_as_people_type_them(here, count):
    expected = text_of("er", n=2000, m=2000, seed=2000)
    assert here(f"-M er -n {count} -m {count} --seed {count}").stdout == expected


@pytest.mark.parametrize("seed", [0, -1, -(2**63), 2**63 - 1])
def test_any_64_bit_seed(here, seed):
    assert here(f"-M dm -n 50 --seed {seed}").stdout == text_of("dm", n=50, seed=seed)


@pytest.mark.parametrize(
    ("java", "ours"),
    [
        ("--model 0 --n-value 50 --m-value 3 --directed false", "-M ba -n 50 -m 3"),
        ("--model 1 --n-value 50 --directed false", "-M dm -n 50"),
        ("--model 2 --n-value 100 --probability 0.01 --directed true", "-M er -n 100 -p 0.01 -d"),
        ("--directed=True --model=3 --n-value=50 --k-value=4 --probability=.5", "-d -M ws -n 50 -k 4 -p 0.5"),
    ],
)
def test_the_options_of_the_java_tool(here, java, ours):
    written = here(f"{java} --seed 38498 --format graphml").stdout
    assert written == here(f"{ours} -s 38498 --format graphml").stdout
    assert ('edgedefault="directed"' in written) == ("-d" in ours)


def test_labels_and_the_type_reach_the_file_and_leave_the_edges_alone(here, tmp_path):
    here("-M dm -n 20 -s 1 --label A --label 'B c' --label A --type 'has method' -o g.csv")
    assert csv_rows(tmp_path / "g.nodes.csv")[1] == ["0", "A;B c"]
    expected = [[*line.split(), "has method"] for line in text_of("dm", n=20, seed=1).splitlines()]
    assert csv_rows(tmp_path / "g.csv")[1:] == expected


def test_a_file_name_that_is_not_plain_text(tmp_path):
    name = "grä ph [red].txt"
    result = graphgen("-M", "dm", "-n", 3, "-o", name, "--json", cwd=tmp_path)
    assert json.loads(result.stdout)["destination"] == name
    assert list(contents(tmp_path)) == [name]


def test_ids_past_32_bits_in_a_sparse_graph(here):
    n = 1 << 35
    edges = [tuple(map(int, line.split())) for line in here(f"-M er -n {n} -m 50k -s 1").stdout.splitlines()]
    assert len({frozenset(edge) for edge in edges}) == 50_000
    ids = [node for edge in edges for node in edge]
    assert 0.99 * n < max(ids) < n
    assert 0.86 < sum(node >= 1 << 32 for node in ids) / len(ids) < 0.89
