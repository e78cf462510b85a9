"""Run tasks on threads and hand back their results in order. NumPy releases the GIL while they work."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from contextvars import ContextVar
from functools import partial
from queue import Empty, SimpleQueue
from typing import TypeVar

from graphgen_cli.errors import InputError, RunError
from graphgen_cli.machine import usable_processors

T = TypeVar("T")
U = TypeVar("U")

MAX_WORKERS = 256
# Each worker holds a few MiB of batches, and past this many the one writer is the limit.
_MAX_DEFAULT_WORKERS = 8
_WAKE_SECONDS = 0.25
_WORKERS = ContextVar("workers", default=1)


def worker_count(requested: int | None) -> int:
    if requested is None:
        return min(usable_processors(), _MAX_DEFAULT_WORKERS)
    if not 1 <= requested <= MAX_WORKERS:
        raise InputError(f"--workers must be from 1 to {MAX_WORKERS}, got {requested}.")
    return requested


def in_order(tasks: Iterator[Callable[[], T]], workers: int) -> Generator[T, None, None]:
    """Each task's result, with at most two results a worker waiting to be taken.

    The workers advance `tasks` themselves, so a model's serial work overlaps with the caller's writing.
    """
    if workers == 1:
        yield from (task() for task in tasks)
        return

    outcomes: SimpleQueue[SimpleQueue[tuple[T] | BaseException | None]] = SimpleQueue()
    room = threading.Semaphore(2 * workers)
    taking = threading.Lock()
    stopped = threading.Event()

    def work() -> None:
        _WORKERS.set(workers)
        while room.acquire() and not stopped.is_set():
            outcome: SimpleQueue[tuple[T] | BaseException | None] = SimpleQueue()
            try:
                with taking:
                    outcomes.put(outcome)
                    task = next(tasks, None)
                outcome.put(None if task is None else (task(),))
            except BaseException as error:
                outcome.put(error)

    try:
        _start_threads(work, workers)
        while (result := _take(_take(outcomes))) is not None:
            if isinstance(result, BaseException):
                raise result
            room.release()
            yield result[0]
    finally:
        stopped.set()
        room.release(workers)


def spread(function: Callable[[U], T], items: Iterable[U]) -> Iterator[T]:
    """`map` for a model that prepares its state: it takes as many threads as are waiting for its batches."""
    return in_order((partial(function, item) for item in items), _WORKERS.get())


def _take(queue: SimpleQueue[T]) -> T:
    """On Windows, Ctrl-C does not end a wait for a lock, and one task can take minutes."""
    while True:
        with suppress(Empty):
            return queue.get(timeout=_WAKE_SECONDS)


def _start_threads(work: Callable[[], None], count: int) -> None:
    try:
        for _ in range(count):
            # Daemons, so that an interrupted run need not wait for a long task.
            threading.Thread(target=work, daemon=True).start()
    except RuntimeError:
        raise RunError(f"the system refused to start {count} threads. Use fewer --workers.") from None
