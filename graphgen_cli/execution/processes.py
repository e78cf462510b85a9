"""Share a run of tasks among forked processes, which deliver their results in turn.

Threads hand the interpreter's lock back and forth around every NumPy call, and lose a third of a second core
that way. Processes share the output's descriptor, so no result is copied from one to another.
"""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NoReturn, TypeVar

from graphgen_cli.errors import RunError

T = TypeVar("T")

_TOKEN_BYTES = 8
_is_allowed = False


def allow_forking() -> None:
    """For the command alone, and on Linux: a library must not fork its host, and macOS may crash after it."""
    global _is_allowed
    _is_allowed = sys.platform == "linux"


def may_fork() -> bool:
    return _is_allowed


class _BrokenRingError(Exception):
    pass


def in_turns(
    tasks: Iterator[Callable[[], T]],
    workers: int,
    deliver: Callable[[T], int],
    advance: Callable[[int], None],
) -> int:
    """`deliver` gets the results in order, each in the process that made it. Returns the sum of its answers.

    The running sum goes round a ring of pipes, and whoever holds it may deliver. A process that ends breaks
    the ring, which ends all the others.
    """
    ring, failures = [os.pipe() for _ in range(workers)], os.pipe()
    held, children = {end for pipe in (*ring, failures) for end in pipe}, list[int]()

    def take_place(place: int, *kept: int) -> tuple[int, int]:
        own = ring[place][0], ring[(place + 1) % workers][1]
        for end in held - {*own, *kept}:
            held.remove(end)
            os.close(end)
        return own

    try:
        for place in range(1, workers):
            if not (child := _fork(workers)):
                _serve(
                    islice(tasks, place, None, workers), deliver, *take_place(place, failures[1]), failures[1]
                )
            children.append(child)
        return _lead(islice(tasks, 0, None, workers), deliver, advance, *take_place(0, failures[0]))
    except _BrokenRingError:
        _end(children)
        raise _reported_failure(failures[0]) from None
    finally:
        _end(children)
        for end in held:
            os.close(end)


def _lead(
    tasks: Iterator[Callable[[], T]],
    deliver: Callable[[T], int],
    advance: Callable[[int], None],
    inbox: int,
    outbox: int,
) -> int:
    total, holds_token = 0, True

    def wait() -> int:
        arrived = _receive(inbox)
        advance(arrived - total)
        return arrived

    for task in tasks:
        result = task()
        total = total if holds_token else wait()
        _send(outbox, total + deliver(result))
        holds_token = False
    return total if holds_token else wait()


def _serve(
    tasks: Iterator[Callable[[], T]], deliver: Callable[[T], int], inbox: int, outbox: int, failures: int
) -> NoReturn:
    try:
        for task in tasks:
            result = task()
            total = _receive(inbox)
            _send(outbox, total + deliver(result))
        # The last round may have fewer tasks than processes.
        _send(outbox, _receive(inbox))
    except _BrokenRingError:
        pass
    except BaseException as error:
        import pickle

        os.write(failures, pickle.dumps(error))
    finally:
        # Nothing of the parent's may be cleaned up or flushed here.
        os._exit(0)


def _fork(workers: int) -> int:
    if sys.platform == "win32":
        raise NotImplementedError
    try:
        return os.fork()
    except OSError:
        raise RunError(f"the system refused to start {workers} processes. Use fewer --workers.") from None


def _send(outbox: int, total: int) -> None:
    try:
        os.write(outbox, total.to_bytes(_TOKEN_BYTES))
    except BrokenPipeError:
        raise _BrokenRingError from None


def _receive(inbox: int) -> int:
    if not (token := os.read(inbox, _TOKEN_BYTES)):
        raise _BrokenRingError
    return int.from_bytes(token)


def _end(children: list[int]) -> None:
    if sys.platform == "win32":
        raise NotImplementedError
    while children:
        child = children.pop()
        # Where SIGCHLD is ignored, the system has reaped a child that ended.
        with suppress(ChildProcessError):
            if not os.waitpid(child, os.WNOHANG)[0]:
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _reported_failure(failures: int) -> BaseException:
    import pickle

    with suppress(pickle.UnpicklingError, EOFError, TypeError):
        error: BaseException = pickle.loads(os.read(failures, 1 << 16))
        return error
    return RunError("a worker process was killed, perhaps for lack of memory. Use fewer --workers.")
