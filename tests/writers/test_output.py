"""A file appears whole or not at all."""

import errno
import os
import select
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from graphgen_cli import machine
from graphgen_cli.errors import InputError, RunError
from graphgen_cli.progress import Progress
from graphgen_cli.writers import atomic
from graphgen_cli.writers.documents import write_document
from graphgen_cli.writers.layout import Document
from tests.core import generate, write
from tests.graphs import failing_graph
from tests.writers.reading import contents

TRIANGLE, TRIANGLE_TEXT = generate("dm", n=3, seed=1), b"1 0\n2 0\n2 1\n"


@pytest.fixture(params=["nameless", "named"])
def staging(request, monkeypatch):
    """Both ways to hold an unfinished file. Only Linux has the first, and not on every file system."""
    if request.param == "named":
        monkeypatch.setattr(atomic, "_open_nameless", lambda folder: None)


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(machine, "IS_WINDOWS", True)
    monkeypatch.setattr(machine, "_BUSY_PAUSES", (0, 0))
    monkeypatch.delattr(select, "select")


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


class Watcher(Progress):
    def __init__(self, look):
        self.look, self.seen = look, []

    def advance(self, amount):
        self.seen.append(self.look())


@pytest.mark.usefixtures("staging")
class TestAtomicFiles:
    def test_a_longer_earlier_file_is_replaced(self, tmp_path):
        (tmp_path / "g.txt").write_text("earlier\n" * 100)
        write(TRIANGLE, tmp_path / "g.txt")
        assert contents(tmp_path) == {"g.txt": TRIANGLE_TEXT}

    def test_nothing_has_its_name_until_everything_is_written(self, tmp_path):
        watcher = Watcher(lambda: list(tmp_path.glob("g.*")))
        write(TRIANGLE, tmp_path / "g.csv", progress=watcher)
        assert watcher.seen == [[], []]
        assert set(contents(tmp_path)) == {"g.csv", "g.nodes.csv"}

    @pytest.mark.parametrize("name", ["g.txt", "g.csv", "g.graphml.gz"])
    @pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
    @pytest.mark.parametrize("earlier", [False, True])
    def test_a_failed_run_changes_nothing(self, tmp_path, name, error, earlier):
        if earlier:
            write(TRIANGLE, tmp_path / name)
        before = contents(tmp_path)
        with pytest.raises(error):
            write(failing_graph(error), tmp_path / name, workers=2)
        assert contents(tmp_path) == before

    @pytest.mark.parametrize("mode", [0o600, 0o664])
    def test_a_replaced_file_keeps_its_permissions(self, tmp_path, mode):
        path = tmp_path / "g.txt"
        path.touch()
        path.chmod(mode)
        write(TRIANGLE, path)
        assert (mode_of(path), path.read_bytes()) == (mode, TRIANGLE_TEXT)

    def test_a_new_file_gets_the_usual_permissions(self, tmp_path):
        (tmp_path / "usual").touch()
        write(TRIANGLE, tmp_path / "g.txt")
        assert mode_of(tmp_path / "g.txt") == mode_of(tmp_path / "usual")

    @pytest.mark.parametrize("dangling", [False, True])
    def test_a_link_stays_a_link(self, tmp_path, dangling):
        real, link = tmp_path / "elsewhere" / "real", tmp_path / "g.txt"
        real.parent.mkdir()
        if not dangling:
            real.write_text("earlier")
        link.symlink_to("elsewhere/real")
        write(TRIANGLE, link)
        assert link.is_symlink()
        assert contents(real.parent) == {"real": TRIANGLE_TEXT}

    def test_the_longest_name_that_the_system_allows(self, tmp_path):
        name = "g" * (os.pathconf(tmp_path, "PC_NAME_MAX") - 4) + ".txt"
        write(TRIANGLE, tmp_path / name)
        assert contents(tmp_path) == {name: TRIANGLE_TEXT}


@pytest.mark.parametrize("points_to", ["missing/g.txt", "g.txt"], ids=["a missing folder", "itself"])
def test_a_link_that_leads_nowhere_is_refused_and_kept(tmp_path, points_to):
    link = tmp_path / "g.txt"
    link.symlink_to(points_to)
    with pytest.raises(InputError, match=r"g\.txt"):
        write(TRIANGLE, link)
    assert link.is_symlink()


@pytest.mark.parametrize(("extension", "excess"), [(".txt", 1), (".csv", 0)], ids=["main file", "node file"])
def test_a_name_that_is_too_long_is_refused_before_the_work(tmp_path, extension, excess):
    name = "g" * (os.pathconf(tmp_path, "PC_NAME_MAX") - 4 + excess) + extension
    with pytest.raises(InputError, match="too long"):
        write(failing_graph(AssertionError), tmp_path / name)


def test_a_folder_in_the_node_files_place_is_refused(tmp_path):
    (tmp_path / "g.nodes.csv").mkdir()
    with pytest.raises(InputError, match=r"g\.nodes\.csv"):
        write(TRIANGLE, tmp_path / "g.csv")
    assert contents(tmp_path) == {}


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (tmp_path / "g.txt").write_text("earlier")
    (tmp_path / "g.txt").chmod(0o444)
    # Root may write anything, so answer as the system would for the owner.
    monkeypatch.setattr(os, "access", lambda path, mode: bool(mode_of(path) & stat.S_IWUSR))
    with pytest.raises(InputError, match="not a writable file"):
        write(TRIANGLE, tmp_path / "g.txt")
    assert contents(tmp_path) == {"g.txt": b"earlier"}


def test_a_failed_write_names_the_file_and_the_cause(tmp_path):
    with pytest.raises(RunError, match=r"g\.txt: Input/output error"):
        write(failing_graph(OSError(5, "Input/output error")), tmp_path / "g.txt")


def test_a_named_pipe_is_written_directly(tmp_path):
    pipe = tmp_path / "g.csv"
    os.mkfifo(pipe)
    with ThreadPoolExecutor() as pool:
        received = pool.submit(pipe.read_bytes)
        write(TRIANGLE, pipe)
    assert received.result() == b"source,target\n1,0\n2,0\n2,1\n"
    assert list(tmp_path.iterdir()) == [pipe]
    assert pipe.is_fifo()


def test_an_open_descriptor_is_appended_to_and_not_replaced(tmp_path):
    with (tmp_path / "log").open("ab", 0) as log:
        log.write(b"before\n")
        write(TRIANGLE, f"/dev/fd/{log.fileno()}")
    assert contents(tmp_path) == {"log": b"before\n" + TRIANGLE_TEXT}


@pytest.mark.parametrize("refusals", [2, 3])
def test_on_windows_a_file_that_is_open_elsewhere_is_waited_for(tmp_path, monkeypatch, windows, refusals):
    left, replace = iter(range(refusals)), Path.replace

    def replace_unless_busy(path, target):
        if next(left, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", replace_unless_busy)
    if refusals == 2:
        write(TRIANGLE, tmp_path / "g.txt")
    else:
        with pytest.raises(RunError, match="Access is denied"):
            write(TRIANGLE, tmp_path / "g.txt")
    assert contents(tmp_path) == ({"g.txt": TRIANGLE_TEXT} if refusals == 2 else {})


def test_on_windows_an_invalid_argument_is_a_closed_pipe_only_on_a_stream(tmp_path, windows):
    graph = failing_graph(OSError(errno.EINVAL, "Invalid argument"))
    with pytest.raises(BrokenPipeError):
        write(graph, os.devnull)
    with pytest.raises(RunError, match="Invalid argument"):
        write(graph, tmp_path / "g.txt")


@pytest.mark.parametrize("as_on_windows", [False, True])
def test_a_non_blocking_pipe_gets_every_byte(request, as_on_windows):
    if as_on_windows:
        request.getfixturevalue("windows")
    data, (reading, writing) = bytes(range(256)) * 20_000, os.pipe()
    os.set_blocking(writing, False)
    with ThreadPoolExecutor() as pool, os.fdopen(reading, "rb") as source:
        received = pool.submit(source.read)
        with os.fdopen(writing, "wb", 0) as sink:
            write_document(Document("", [data]), sink, False, 1, 0, Progress())
        assert received.result() == data
