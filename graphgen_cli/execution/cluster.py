"""Run calls on a Dask cluster. Importing this needs the `dask` extra."""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

import graphgen_cli.version
from graphgen_cli.errors import GraphgenError, InputError, RunError
from graphgen_cli.extras import needing

with needing("distributed fsspec", "--scheduler"):
    import distributed

T = TypeVar("T")
U = TypeVar("U")

LOCAL = "local"
CONNECT_SECONDS, WORKERLESS_SECONDS = 10, 300
_LOOPBACK = "127.0.0.1"


@contextmanager
def connected(address: str, local_workers: int) -> Iterator[Any]:
    """A client whose scheduler and workers all have this version of graphgen."""
    # Dask would log each failure at length before it raises it. Its client's logger has its own level.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with ExitStack() as stack:
        try:
            target = stack.enter_context(_local_cluster(local_workers)) if address == LOCAL else address
            client = stack.enter_context(
                distributed.Client(target, timeout=CONNECT_SECONDS, set_as_default=False)
            )
        except (ValueError, TypeError) as error:
            raise InputError(
                f"--scheduler needs `local` or an address such as tcp://host:8786: {error}."
            ) from None
        except (OSError, RuntimeError):
            raise RunError(
                f"no Dask scheduler answers at {address}. Start one, or use --scheduler local."
            ) from None
        wanted = graphgen_cli.version.__version__
        _require_version(_scheduler_version(client), "the Dask scheduler", wanted)
        for worker, version in client.run(installed_version, on_error="return").items():
            _require_version(version, f"the Dask worker {worker}", wanted)
        yield client


def results(client: Any, function: Callable[[U], T], arguments: Sequence[U]) -> Iterator[T]:
    """In the order in which they finish. Dask runs a call again if its worker dies."""
    version = installed_version()
    # In one piece each, so that Dask does not search the arguments for tasks of its own.
    pending = set(
        client.map(_checked, [_Call(function, argument, version) for argument in arguments], pure=False)
    )
    waited = 0
    try:
        while pending:
            try:
                with client.as_current():
                    done, pending = distributed.wait(pending, timeout=1, return_when="FIRST_COMPLETED")
            except TimeoutError:
                waited = 0 if client.nthreads() else waited + 1
                if waited >= WORKERLESS_SECONDS:
                    raise RunError(
                        f"the Dask cluster has had no worker for {waited} s. Start some."
                    ) from None
                continue
            for future in done:
                yield future.result()
                # Otherwise the death of its worker would make Dask do it again.
                future.release()
    except distributed.KilledWorker:
        raise RunError(
            "a part killed several Dask workers in turn. Give them more memory, or use more --parts."
        ) from None
    except CancelledError:
        raise RunError(
            "the Dask scheduler dropped the work or is gone. Run the command again; it keeps finished parts."
        ) from None
    except GraphgenError:
        raise
    except Exception as error:
        raise RunError(
            f"the Dask cluster failed: {error!r:.200}. Run the command again; it keeps finished parts."
        ) from None


def installed_version() -> str:
    return graphgen_cli.version.__version__


def _scheduler_version(client: Any) -> object:
    """The scheduler unpickles every call, so it needs graphgen although it runs none."""
    try:
        return client.run_on_scheduler(installed_version)
    except (ImportError, AttributeError) as error:
        return error


class _Call:
    def __init__(self, function: Callable[[Any], Any], argument: Any, version: str) -> None:
        self.function, self.argument, self.version = function, argument, version


def _checked(call: _Call) -> Any:
    """A worker may have joined since the first check."""
    _require_version(installed_version(), "a Dask worker", call.version)
    return call.function(call.argument)


def _require_version(found: object, holder: str, wanted: str) -> None:
    if found != wanted:
        has = f"graphgen {found}" if isinstance(found, str) else "no graphgen that it can import"
        raise RunError(
            f"{holder} has {has}, and this is {wanted}. Install the same version throughout the cluster."
        )


def _local_cluster(workers: int) -> Any:
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host=_LOOPBACK,
        scheduler_port=0,
        dashboard_address=f"{_LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )
