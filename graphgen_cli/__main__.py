"""The process: its set-up, its signals and its exit code."""

import gc
import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from graphgen_cli.errors import GraphgenError
from graphgen_cli.machine import is_closed_pipe

_INTERRUPTED = 130
# The last is Ctrl-Break, by which a parent on Windows interrupts one child.
_ENDING_SIGNALS = "SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"


def main() -> NoReturn:
    try:
        code = _run()
        if sys.stdout is not None:
            sys.stdout.flush()
    except KeyboardInterrupt:
        code = _complain("Interrupted.", _INTERRUPTED)
    except GraphgenError as error:
        code = _complain(f"Error: {error}", error.exit_code)
    except MemoryError:
        code = _complain("Error: out of memory. Make the graph smaller, or use fewer --workers.", 1)
    except OSError as error:
        code = 0 if is_closed_pipe(error) else _complain(f"Error: {error}", 1)
    _discard_unwritten_output()
    sys.exit(code)


def _run() -> int:
    # Nothing here multiplies matrices, and starting OpenBLAS's threads takes time on every run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if _has_slow_wide_sort():
        # The names of NumPy 2.4 and later, then the earlier ones. It passes over those that it does not know.
        os.environ.setdefault("NPY_DISABLE_CPU_FEATURES", "X86_V4 AVX512_ICL AVX512_SPR AVX512_SKX")
    # Imports make many objects and no garbage.
    gc.disable()
    # NumPy reports an interrupted import as a broken installation.
    with _interruptions_postponed():
        from graphgen_cli.cli.main import run
        from graphgen_cli.execution.processes import allow_forking

    allow_forking()
    _make_stdout_portable()
    gc.freeze()
    gc.enable()
    return run(sys.argv[1:])


def _make_stdout_portable() -> None:
    """Redirected on Windows, it would have CRLF and a code page that lacks some of our characters."""
    if isinstance(stdout := sys.stdout, io.TextIOWrapper):
        if not stdout.isatty():
            encoding = stdout.encoding if os.environ.get("PYTHONIOENCODING") else "utf-8"
            stdout.reconfigure(encoding=encoding, errors=stdout.errors, newline="\n")
        if stdout.errors == "strict" or stdout.encoding != "utf-8":
            stdout.reconfigure(errors="backslashreplace")


def _has_slow_wide_sort() -> bool:
    """On AMD's Zen 4, NumPy sorts five times faster without AVX-512. Results are the same either way."""
    with suppress(OSError), open("/proc/cpuinfo", "rb", 0) as file:  # noqa: PTH123
        first_processor = file.read(2048)
        return all(sign in first_processor for sign in (b"AuthenticAMD", b"family\t: 25\n", b"avx512f"))
    return False


@contextmanager
def _interruptions_postponed() -> Iterator[None]:
    """From the end of the block on, every signal that asks for an end acts as Ctrl-C does."""
    known = [getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)]
    # A signal that the parent chose to ignore, as nohup does, stays ignored.
    heeded = [number for number in known if signal.getsignal(number) != signal.SIG_IGN]
    received: list[int] = []
    for number in heeded:
        signal.signal(number, lambda number, frame: received.append(number))
    yield
    for number in heeded:
        signal.signal(number, signal.default_int_handler)
    if received:
        raise KeyboardInterrupt


def _complain(message: str, code: int) -> int:
    with suppress(OSError):
        if sys.stderr is not None:
            print(message, file=sys.stderr, flush=True)
    return code


def _discard_unwritten_output() -> None:
    """Python flushes at exit, and would turn a closed pipe into a message and exit code 120."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


if __name__ == "__main__":
    main()
