"""On a real Dask cluster of several processes, which these tests start on loopback."""

import json
import os
import signal
import socket
from functools import partial

import pytest
from distributed import Client

import graphgen_cli.version
from graphgen_cli.api import distributing
from graphgen_cli.errors import RunError
from graphgen_cli.execution import cluster as clusters
from tests.core import from_schema, generate, read, write
from tests.graphs import records
from tests.running import assert_fails, graphgen
from tests.writers.reading import contents

pytestmark = pytest.mark.xdist_group("dask")
SHOP = from_schema("shop", scale_factor=0.05, seed=1)


@pytest.fixture(scope="module")
def client():
    with clusters._local_cluster(2) as cluster, Client(cluster, set_as_default=False) as connected:
        yield connected


def distribute(graph, output, scheduler, **options):
    return write(graph, output, scheduler=scheduler, **options)


def logged(write_part, log, victim, order):
    """Notes each part that is written. The first attempt at the victim kills its worker."""
    if order.part.number == victim and not (mark := log.with_name("killed")).exists():
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    if write_part(order):
        with log.open("a") as file:
            file.write(f"{order.part.number}\n")


def write_part(order):
    return distributing._write_part(order)


def set_version(version):
    graphgen_cli.version.__version__ = version


@pytest.mark.parametrize("scheme", ["", "file://"])
def test_the_folder_is_that_of_parts_written_one_by_one(client, tmp_path, scheme):
    summary = distribute(
        SHOP, f"{scheme}{tmp_path}/dask", client.scheduler.address, format="parquet", parts=5
    )
    for number in range(1, 6):
        write(SHOP, tmp_path / "alone", format="parquet", part=f"{number}/5")
    assert contents(tmp_path / "dask") == contents(tmp_path / "alone")
    assert (summary.edges, records(read(tmp_path / "dask"))) == (SHOP.expected_edge_count, records(SHOP))


def test_a_killed_worker_costs_only_its_part_and_a_rerun_only_what_is_missing(client, tmp_path, monkeypatch):
    monkeypatch.setattr(distributing, "_write_part", partial(logged, write_part, log := tmp_path / "log", 4))
    run = partial(distribute, SHOP, tmp_path / "g", client.scheduler.address, format="csv", parts=6)
    run()
    assert (sorted(log.read_text().split()), log.with_name("killed").exists()) == ([*"123456"], True)
    assert records(read(tmp_path / "g")) == records(SHOP)

    (tmp_path / "g/nodes/Order.00002-of-00006.csv").unlink()
    run()
    assert log.read_text().split()[6:] == ["2"]
    client.wait_for_workers(2)


def test_a_worker_with_another_version_is_refused(client, tmp_path):
    worker = [next(iter(client.nthreads()))]
    client.run(set_version, "0.0.1", workers=worker)
    try:
        with pytest.raises(RunError, match=r"has graphgen 0\.0\.1"):
            distribute(SHOP, tmp_path, client.scheduler.address, format="csv")
        assert contents(tmp_path) == {}
        # As one that joins after the first check would be.
        call = clusters._Call(str, 1, graphgen_cli.version.__version__)
        with pytest.raises(RunError, match=r"has graphgen 0\.0\.1"):
            client.submit(clusters._checked, call, workers=worker).result()
    finally:
        client.run(set_version, graphgen_cli.version.__version__)


def without_graphgen():
    raise ModuleNotFoundError("No module named 'graphgen_cli'")


def test_a_scheduler_without_graphgen_is_refused(client, tmp_path, monkeypatch):
    # The scheduler shares this process, so it cannot really lack the package.
    monkeypatch.setattr(clusters, "installed_version", without_graphgen)
    with pytest.raises(RunError, match="scheduler has no graphgen"):
        distribute(SHOP, tmp_path, client.scheduler.address, format="csv")


def test_a_folder_that_the_workers_do_not_share_is_noticed(client, tmp_path, monkeypatch):
    monkeypatch.setattr(distributing, "_write_part", repr)
    with pytest.raises(RunError, match="a folder that all share"):
        distribute(SHOP, tmp_path, client.scheduler.address, format="csv")


def test_no_scheduler_is_a_clear_error(tmp_path, monkeypatch):
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(RunError, match="no Dask scheduler answers"):
            distribute(SHOP, tmp_path, f"tcp://127.0.0.1:{closed.getsockname()[1]}", format="csv")


def test_the_command_starts_a_local_cluster(tmp_path):
    source = "-M", "er", "-n", "100k", "-m", "2.1M", "--format", "edgelist", "-o", f"{tmp_path}/g/"
    result = graphgen(*source, "--scheduler", "local", "--workers", 2, "--json", "-q")
    assert (result.returncode, result.stderr) == (0, "")
    write(
        generate("er", n=100_000, m=2_100_000, seed=json.loads(result.stdout)["seed"]), tmp_path / "whole.txt"
    )
    parts = sorted((tmp_path / "g").glob("graph.*.txt"))
    assert (len(parts), b"".join(part.read_bytes() for part in parts)) == (
        2,
        (tmp_path / "whole.txt").read_bytes(),
    )
    assert_fails(
        graphgen("--from", "-", *source[-4:], "--scheduler", "local", input="1 2\n"), 2, "from a pipe"
    )
