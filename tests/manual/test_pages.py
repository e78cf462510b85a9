"""The commands, the code and the links in the README and in docs/ work."""

import gzip
import re
from pathlib import Path

import pytest

import graphgen_cli as gg
from graphgen_cli import models, writers
from graphgen_cli.models import registry
from graphgen_cli.writers.registry import FORMATS

ROOT = Path(__file__).parents[2]
PAGES = {path.stem: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}
# test_examples.py and test_package.py run the first two, and the third is this run.
RUN_ELSEWHERE = "make demo", "pip install .", "make test"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", TEXTS[page], re.MULTILINE | re.DOTALL)


def script(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    chosen = [line for line in lines if "# needs " not in line and not line.startswith(RUN_ELSEWHERE)]
    assert not any("://" in line for line in chosen), "a test contacts only its own servers"
    return "\n".join(chosen)


def needs_a_server(page):
    return bool(re.search(r"--uri|NEO4J_URI|--load|graphgen db", script(page)))


@pytest.fixture
def users_files(tmp_path):
    (tmp_path / "degrees.csv").write_text("degree\n2\n1\n1\n")
    (tmp_path / "friends.csv").write_text("source,target\nAnn,Bo\nBo,Cy\n")
    (tmp_path / "seed.txt").write_text("0 1\n1 2\n2 3\n")
    (tmp_path / "web.txt.gz").write_bytes(gzip.compress(b"0 1\n"))
    gg.write(gg.generate("bull"), tmp_path / "export.graphml.gz")


# test_reference.py runs those of the models in this process.
@pytest.mark.parametrize("page", [p for p in PAGES if script(p) and not needs_a_server(p) and p != "models"])
def test_the_commands_of_a_page(page, shell, users_files):
    assert "Wrote" in shell(script(page)).stderr


# The last two stop the server, so here they cost the fewest starts.
@pytest.mark.parametrize(
    "page",
    sorted(
        filter(needs_a_server, PAGES), key=lambda page: (page == "local-server", page == "offline-loading")
    ),
)
def test_the_commands_of_a_page_with_a_server(page, shell, users_files, users_database):
    if page == "sampling":
        users_database.query("CREATE (:A)-[:R]->(:B)")
    assert re.search("Wrote|Loaded", shell(script(page)).stderr)


@pytest.mark.parametrize("page", ["README", "pytest"])
def test_the_tests_on_a_page_pass(page, shell, users_database):
    (shell.folder / "test_page.py").write_text("".join(blocks(page, "python")))
    assert " passed" in shell("pytest --graphgen-uri local").stdout


def test_the_python_page_runs(shell, users_database):
    (shell.folder / "page.py").write_text("".join(blocks("python", "python")) + "print(club, flights, ring)")
    assert re.findall(r"(\d+) nodes", shell("python page.py").stdout) == ["34", "2", "10"]


def test_no_block_goes_untested():
    found = {
        (page, language) for page in PAGES for language in re.findall(r"^```(\w+)", TEXTS[page], re.MULTILINE)
    }
    assert {pair for pair in found if pair[1] not in ("sh", "text")} == {
        *((page, "python") for page in ("README", "pytest", "python", "architecture")),
        ("dry-run", "console"),
        ("schemas", "yaml"),
    }


def test_the_dry_run_prints_what_its_page_shows(here):
    command, _, output = blocks("dry-run", "console")[0].partition("\n")
    assert here(command.removeprefix("$ graphgen")).stdout == output


def test_the_schema_on_its_page_is_sound(tmp_path):
    (tmp_path / "page.yaml").write_text(blocks("schemas", "yaml")[0])
    assert gg.stats(gg.from_schema(tmp_path / "page.yaml")).labels == {
        "Author": 500,
        "Person": 500,
        "Book": 4000,
    }


def test_a_model_and_a_format_take_one_module_and_one_line_each(here, tmp_path, monkeypatch):
    for package, name, code in zip(
        (models, writers), ("random_chain", "dot"), blocks("architecture", "python"), strict=True
    ):
        (tmp_path / f"{name}.py").write_text(code)
        monkeypatch.setattr(package, "__path__", [*package.__path__, str(tmp_path)])
    monkeypatch.setitem(registry._MODULES["Random"], "random_chain", "random-chain")
    monkeypatch.setitem(FORMATS, "dot", ("dot", ".dot"))
    assert "fair coin" in here("models random-chain").stdout
    here("--model random-chain -n 2 -o g.dot")
    assert (tmp_path / "g.dot").read_text() in ("digraph {\n0 -> 1\n}\n", "digraph {\n1 -> 0\n}\n")


def test_commands_in_running_text_exist(here):
    found = {each for text in TEXTS.values() for each in re.findall(r"`graphgen ([^`]+)`", text)}
    # test_reference.py runs those that name a model.
    for command in sorted(each for each in found if not each.startswith(("-M", "--model"))):
        is_a_name = re.fullmatch("[a-z ]+", command)
        assert here(f"{command} --help" if is_a_name else command.replace("NAME", "ba")).returncode == 0


@pytest.mark.parametrize(
    "page", [*PAGES.values(), ROOT / "examples" / "README.md"], ids=lambda path: path.stem
)
def test_links_lead_somewhere(page):
    links = re.findall(r'\]\(([^):]+)\)|src="([^"]+)"', page.read_text(encoding="utf-8"))
    for path, _, anchor in ("".join(link).partition("#") for link in links):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}, (
                path,
                anchor,
            )


def test_the_manual_names_every_page_and_every_public_name():
    assert [name for name in PAGES if name != "README" and f"(docs/{name}.md)" not in TEXTS["README"]] == []
    assert [
        name for name in gg.__all__ if not re.search(f"`{name}\\b", TEXTS["python"] + TEXTS["pytest"])
    ] == []
