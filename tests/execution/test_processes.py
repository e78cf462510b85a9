import os
import signal
import subprocess
import sys
from functools import partial

import psutil
import pytest

from graphgen_cli.errors import InputError, RunError
from graphgen_cli.execution.processes import in_turns
from tests.running import GRAPHGEN, graphgen

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks"),
    pytest.mark.filterwarnings("ignore:.*use of fork"),
]


def run(path, count, workers, task=lambda number: number):
    steps = []
    with path.open("wb", 0) as file:

        def deliver(number):
            file.write(f"{number} {os.getpid()}\n".encode())
            return number

        total = in_turns((partial(task, number) for number in range(count)), workers, deliver, steps.append)
    assert sum(steps) == total
    return total, [tuple(map(int, line.split())) for line in path.read_text().splitlines()]


@pytest.mark.parametrize("workers", [2, 3])
@pytest.mark.parametrize("count", [0, 1, 2, 3, 40, 41])
def test_results_arrive_in_order_from_every_process(tmp_path, count, workers):
    before = psutil.Process().num_fds(), psutil.Process().children()
    total, lines = run(tmp_path / "out", count, workers)
    assert (total, [number for number, _ in lines]) == (sum(range(count)), list(range(count)))
    assert len({process for _, process in lines}) == min(count, workers)
    assert (psutil.Process().num_fds(), psutil.Process().children()) == before


@pytest.mark.parametrize("failing", [3, 4, 5, 8])
def test_a_failure_in_any_process_reaches_the_caller(tmp_path, failing):
    def task(number):
        if number == failing:
            raise InputError(f"no {number}")
        return number

    with pytest.raises(InputError, match=f"no {failing}"):
        run(tmp_path / "out", 9, 3, task)


def test_a_killed_worker_is_an_error_even_at_the_last_task(tmp_path):
    with pytest.raises(RunError, match="was killed"):
        run(
            tmp_path / "out",
            6,
            2,
            lambda number: os.kill(os.getpid(), signal.SIGKILL) if number == 5 else number,
        )


@pytest.mark.parametrize(
    "model", ["er -n 1M -m 1.2M --edge-property w=boolean", "ba -n 300k -m 3", "ws -n 300k -k 6 -p 0.2"]
)
def test_the_command_writes_the_same_bytes_with_processes(tmp_path, model):
    for workers in (1, 3):
        source = "-M", *model.split(), "--seed", 1
        assert graphgen(*source, "--workers", workers, "-o", tmp_path / f"{workers}.txt").returncode == 0
    assert (tmp_path / "1.txt").read_bytes() == (tmp_path / "3.txt").read_bytes()


def test_workers_do_not_outlive_a_killed_command():
    command = [*GRAPHGEN, "-M", "path", "-n", "1G", "--workers", "3", "-q"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.read(1)
        assert len(psutil.Process(process.pid).children()) == 2
        process.kill()
        # The pipe ends only once every worker has.
        assert len(process.stdout.read(20 << 20)) < 20 << 20
