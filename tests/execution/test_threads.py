import _thread
import threading
import time
from functools import partial
from itertools import count

import pytest

from graphgen_cli.errors import InputError, RunError
from graphgen_cli.execution import threads
from graphgen_cli.execution.threads import MAX_WORKERS, in_order, worker_count

# Reached only when a test is failing.
PATIENCE = 30

any_workers = pytest.mark.parametrize("workers", [1, 2, 7])


@pytest.fixture(autouse=True)
def join_workers():
    """Waits for the test's threads to end, and fails if one does not."""
    before = set(threading.enumerate())

    def join():
        for thread in set(threading.enumerate()) - before:
            thread.join(PATIENCE)
            assert not thread.is_alive()

    yield join
    join()


def returning(values):
    return (partial(lambda value: value, value) for value in values)


@any_workers
@pytest.mark.parametrize("values", [[], [None, 0, (), ValueError("a result")], list(range(500))], ids=len)
def test_every_result_comes_back_in_order(workers, values):
    assert list(in_order(returning(values), workers)) == values


def test_order_holds_when_tasks_finish_backwards():
    finished = [threading.Event() for _ in range(5)]
    finished[4].set()

    def task(index):
        assert finished[index + 1].wait(PATIENCE)
        finished[index].set()
        return index

    assert list(in_order((partial(task, index) for index in range(4)), 4)) == [0, 1, 2, 3]


@any_workers
@pytest.mark.parametrize("error", [ValueError, MemoryError, KeyboardInterrupt])
@pytest.mark.parametrize("where", ["task", "iterator"])
def test_an_error_arrives_after_the_results_before_it(workers, error, where):
    def fail():
        raise error

    def tasks():
        yield from returning(range(20))
        yield fail if where == "task" else fail()
        yield from returning(count())

    results = in_order(tasks(), workers)
    assert [next(results) for _ in range(20)] == list(range(20))
    with pytest.raises(error):
        next(results)


@pytest.mark.parametrize("workers", [2, 7])
def test_workers_run_ahead_by_two_results_each_and_stop_when_closed(workers, join_workers):
    started, limit, full = [], 1 + 2 * workers, threading.Event()

    def tasks():
        for index in count():
            started.append(index)
            if len(started) == limit:
                full.set()
            yield int

    results = in_order(tasks(), workers)
    next(results)
    assert full.wait(PATIENCE)
    results.close()
    join_workers()
    assert len(started) == limit


def test_closing_does_not_wait_for_a_long_task():
    release, ended = threading.Event(), []
    results = in_order(iter([int, lambda: ended.append(release.wait(PATIENCE))]), 2)
    next(results)
    results.close()
    assert ended == []
    release.set()


@pytest.mark.parametrize("allowed", [0, 1])
def test_a_refused_thread_is_an_error_with_a_way_out(monkeypatch, allowed):
    start, started = threading.Thread.start, count()

    def start_or_refuse(thread):
        if next(started) >= allowed:
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", start_or_refuse)
    with pytest.raises(RunError, match="fewer --workers"):
        next(in_order(returning(count()), 4))


@pytest.mark.parametrize(("processors", "expected"), [(1, 1), (3, 3), (192, 8)])
def test_the_default_follows_the_processors_up_to_a_point(monkeypatch, processors, expected):
    monkeypatch.setattr(threads, "usable_processors", lambda: processors)
    assert worker_count(None) == expected


def test_a_requested_count_is_checked():
    assert (worker_count(1), worker_count(MAX_WORKERS)) == (1, MAX_WORKERS)
    for requested in (-1, 0, MAX_WORKERS + 1):
        with pytest.raises(InputError, match=f"--workers .* got {requested}"):
            worker_count(requested)


def test_an_interruption_that_wakes_nobody_ends_the_wait_for_a_long_task():
    done, finished = threading.Event(), []

    def task():
        time.sleep(0.05)
        # Like Ctrl-C on Windows, this only sets a flag.
        _thread.interrupt_main()
        finished.append(done.wait(PATIENCE))

    with pytest.raises(KeyboardInterrupt):
        list(in_order(iter([task]), 2))
    assert not finished
    done.set()
