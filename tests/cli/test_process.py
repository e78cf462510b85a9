"""What the system may do to a run: fill the disk, close a pipe, limit it or send a signal."""

import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import psutil
import pytest

from tests.running import GRAPHGEN, assert_fails, graphgen
from tests.writers.reading import contents

SMALL = ["-M", "dm", "-n", "1000"]
# Takes many minutes, so it is still running whenever a test gets round to stopping it.
ENDLESS = ["-M", "er", "-n", "100M", "-p", "1e-5", "--workers", "2"]

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's devices and limits")


def limit(kind, value):
    return partial(resource.setrlimit, kind, (value, value))


@contextmanager
def running(*args, ignoring=(), **settings):
    def prepare():
        # Whatever started the tests may have ignored these, and a child would inherit that.
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_IGN if number in ignoring else signal.SIG_DFL)
        # A run that fails to stop must not fill the disk.
        limit(resource.RLIMIT_FSIZE, 2 << 30)()

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*GRAPHGEN, *args], preexec_fn=prepare, **pipes, **settings) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until_writing(process):
    while psutil.Process(process.pid).io_counters().write_chars < 2 << 20:
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.005)


def holds_nameless_files(folder):
    with suppress(OSError):
        os.close(os.open(folder, os.O_TMPFILE | os.O_WRONLY))
        return True
    return False


@linux_only
def test_a_full_device():
    assert_fails(graphgen(*SMALL, "-o", "/dev/full"), 1, "/dev/full", "No space left")


@linux_only
@pytest.mark.parametrize("args", [SMALL, ["models"]], ids=["graph", "text"])
def test_a_full_stdout(args):
    with Path("/dev/full").open("w") as full:
        assert_fails(graphgen(*args, stdout=full), 1, "No space left")


@linux_only
def test_a_full_log_does_not_lose_the_run(tmp_path):
    with Path("/dev/full").open("w") as full:
        assert graphgen(*SMALL, "-o", tmp_path / "g.txt", stderr=full).returncode == 0
    assert len((tmp_path / "g.txt").read_text().splitlines()) == 1997


@pytest.mark.parametrize("output", [["g.csv"], ["g.graphml.gz"], ["out", "--format", "csv"]], ids=" ".join)
def test_a_disk_that_fills_up_leaves_the_earlier_files(tmp_path, output):
    earlier = {"g.csv": b"edges", "g.nodes.csv": b"nodes", "g.graphml.gz": b"packed"}
    for name, data in earlier.items():
        (tmp_path / name).write_bytes(data)
    # The nodes fit, and the edges do not.
    dense = ["-M", "er", "-n", 1000, "-p", 0.5]
    result = graphgen(*dense, "-o", *output, cwd=tmp_path, preexec_fn=limit(resource.RLIMIT_FSIZE, 100_000))
    assert_fails(result, 1, output[0], "too large")
    assert contents(tmp_path) == earlier
    assert not (tmp_path / "out").exists()


@linux_only
def test_a_graph_past_a_memory_limit_is_refused():
    result = graphgen("-M", "ba", "-n", "100M", "-m", 3, preexec_fn=limit(resource.RLIMIT_AS, 1 << 30))
    assert_fails(result, 2, "1.2 GiB of memory")


def test_a_reader_that_leaves_ends_the_run_quietly():
    with running(*ENDLESS) as process:
        assert process.stdout.readline().startswith(b"0 ")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("args", [SMALL, ["--help"]], ids=["graph", "text"])
def test_a_pipe_that_is_closed_from_the_start(args):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        result = graphgen(*args, stdout=pipe)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"LC_ALL": "C", "PYTHONUTF8": "0"}, "Erdős".encode()),
        ({"PYTHONIOENCODING": "cp1252"}, rb"Erd\u0151s"),
    ],
    ids=["locale", "chosen"],
)
def test_text_outside_the_systems_encoding(settings, expected):
    result = graphgen("models", "er", env=os.environ | settings, text=False)
    assert (result.returncode, expected in result.stdout) == (0, True)


def test_a_folder_with_more_files_than_may_be_open(tmp_path):
    rows = "".join(f"0,1,T{number}\n" for number in range(150))
    (tmp_path / "g.csv").write_text(f"source,target,type\n{rows}")
    command = "--from", "g.csv", "--format", "csv", "-o", "out"
    result = graphgen(*command, cwd=tmp_path, preexec_fn=limit(resource.RLIMIT_NOFILE, 100))
    assert result.returncode == 0, result.stderr
    assert len(contents(tmp_path / "out/edges")) == 150


def test_no_stdout_at_all(tmp_path):
    assert_fails(graphgen(*SMALL, preexec_fn=partial(os.close, 1)), 1, "stdout", "closed")
    assert graphgen(*SMALL, "-o", tmp_path / "g.txt", preexec_fn=partial(os.close, 1)).returncode == 0
    assert len((tmp_path / "g.txt").read_text().splitlines()) == 1997


@linux_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP], ids=lambda s: s.name)
def test_an_interrupted_run_exits_with_130_and_leaves_the_earlier_file(tmp_path, number):
    (tmp_path / "g.txt").write_text("earlier")
    with running(*ENDLESS, "-q", "-o", "g.txt", cwd=tmp_path) as process:
        wait_until_writing(process)
        process.send_signal(number)
        assert (process.stderr.read(), process.wait()) == (b"Interrupted.\n", 130)
    assert contents(tmp_path) == {"g.txt": b"earlier"}


INTERRUPT_INSIDE_NUMPY = """
import runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
# NumPy's C code imports datetime, and turns any exception from that into an ImportError.
sys.addaudithook(lambda event, args: event == "import" and args[0] == "datetime" and signal.raise_signal(2))
runpy.run_module("graphgen_cli", run_name="__main__")
"""


def test_ctrl_c_while_the_program_loads():
    result = subprocess.run([sys.executable, "-c", INTERRUPT_INSIDE_NUMPY, *SMALL], capture_output=True)
    assert (result.returncode, result.stdout, result.stderr) == (130, b"", b"Interrupted.\n")


def test_a_run_blocked_on_a_full_pipe_can_be_interrupted():
    with running(*ENDLESS, "-q") as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"Interrupted.\n", 130)


def test_a_hangup_stays_ignored_under_nohup():
    with running("-M", "dm", "-n", "200k", ignoring=[signal.SIGHUP]) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGHUP)
        assert (1 + process.stdout.read().count(b"\n"), process.wait()) == (399_997, 0)


@linux_only
@pytest.mark.parametrize("output", [["g.txt"], ["out", "--format", "csv"]], ids=" ".join)
def test_a_killed_run_leaves_nothing(tmp_path, output):
    if not holds_nameless_files(tmp_path):
        pytest.skip("on this file system a killed run leaves its hidden partial file")
    with running(*ENDLESS, "-o", *output, cwd=tmp_path) as process:
        wait_until_writing(process)
        process.kill()
        assert process.wait() == -signal.SIGKILL
    assert list(tmp_path.iterdir()) == []
