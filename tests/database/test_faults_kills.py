"""The process is killed at a seeded statement. `make soak` runs 100 seeds."""

import random
import signal

import pytest

from graphgen_cli import list_datasets
from graphgen_cli.database.datasets import lock
from tests.database.loads import (
    MEDIUM_WITHOUT_SEED,
    SOAK,
    assert_empty,
    assert_only,
    clean,
    load,
    medium,
    started,
)
from tests.database.proxy import PATIENCE, Proxy

KILLS = 100 if SOAK else 3
# Each command, and a bound on its statements.
COMMANDS = {
    "load": ([*MEDIUM_WITHOUT_SEED, "--seed", 1], 80),
    "replace": ([*MEDIUM_WITHOUT_SEED, "--seed", 1, "--replace"], 160),
    "clean": (["clean"], 100),
    "drawn seed": (MEDIUM_WITHOUT_SEED, 80),
    "bare": ([*MEDIUM_WITHOUT_SEED, "--seed", 1, "--bare"], 90),
}
MOMENTS = ["before it is sent", "half sent", "while it runs", "once it has committed"]


def run_and_kill(database, command, point, moment):
    """Returns the exit code and the number of statements that the process sent."""
    killed = []

    def kill():
        process.kill()
        killed.append(True)

    def rule(request):
        # With its record gone a bare load is over, and a rerun would rightly add the graph again.
        if request.number != point or ("--bare" in command and request.has("DETACH DELETE d")):
            return
        # Without its commit, the record's creation neither commits nor ends.
        if moment == "once it has committed" and not request.has("MERGE (d"):
            request.link.lose_reply(then=kill)
            return
        kill()
        if moment == "before it is sent":
            request.link.cut()
        elif moment == "half sent":
            request.link.truncate()
        else:
            request.link.abandon()

    with Proxy(database.connection, rule) as proxy, started(*command, *proxy.options) as process:
        _, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == (-signal.SIGKILL if killed else 0), errors
    return process.returncode, proxy.requests


@pytest.mark.parametrize("seed", range(KILLS))
def test_after_a_kill_the_same_command_ends_with_the_exact_graph(database, monkeypatch, seed):
    # Less than a lease, so the next run fails if the dead one holds the dataset for that long.
    monkeypatch.setattr(lock, "QUEUE_SECONDS", lock.LEASE_SECONDS / 2)
    draw, kind = random.Random(seed), list(COMMANDS)[seed % len(COMMANDS)]
    command, statements = COMMANDS[kind]
    command = [*command, "--batch-size", 1000] + (
        [] if kind == "clean" else ["--workers", draw.randint(1, 4)]
    )

    while True:
        if kind in ("replace", "clean"):
            load(database, medium(seed=2))
        point, moment = draw.randint(1, statements), draw.choice(MOMENTS)
        code, statements = run_and_kill(database, command, point, moment)
        if code:
            break
        assert statements <= COMMANDS[kind][1], "raise the bound, or the last statements are never struck"
        print(f"{kind}: ended after {statements} statements, before the kill")
        database.empty()
    print(f"{kind}: killed at statement {point}, {moment}")

    rows = draw.choice([700, 3000, 10_000])
    if kind == "clean":
        clean(database, batch_size=rows)
        assert_empty(database)
        return
    earlier = [dataset.seed for dataset in list_datasets(database.server)]
    graph = medium(seed=None if kind == "drawn seed" else 1)
    summary = load(
        database,
        graph,
        replace=kind == "replace",
        bare=kind == "bare",
        batch_size=rows,
        workers=draw.randint(1, 4),
    )
    assert summary.seed == (earlier[0] if earlier and kind == "drawn seed" else graph.seed)
    assert_only(database, medium(summary.seed), bare=kind == "bare")
