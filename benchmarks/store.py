"""What --dry-run says of Neo4j's store, beside the files that a real import and a real load leave."""

import json
import shutil
from pathlib import Path

from benchmarks.measure import GRAPHGEN, MIB, against, print_header, print_row, run_process
from graphgen_cli.database.local import LocalServer

JOBS = ("-M ba -n 200000 -m 5", "-M er -n 10000 -m 1M", "-M ws -n 1M -k 2 -p 0.1", "--schema payments")
RECORD_STORES = (
    "nodestore.db",
    "nodestore.db.labels",
    "relationshipstore.db",
    "relationshipgroupstore.db",
    "propertystore.db",
    "propertystore.db.arrays",
    "propertystore.db.strings",
)


def compare_store_estimates(folder: Path, rounds: int, only: str) -> None:
    """Sizes barely vary, so there is one round."""
    print_header("Job", "Filled by", "Estimate, MiB", "Record stores, MiB", "Error, %", "With indexes, MiB")
    server, environment = LocalServer(folder), {"GRAPHGEN_HOME": str(folder)}

    def graphgen(words: str) -> dict:
        return json.loads(run_process([*GRAPHGEN, *words.split(), "--json", "--quiet"], environment).output)

    def report(options: str, way: str, estimate: int) -> None:
        server.stop()  # Only a checkpoint brings the files to their size.
        store = server.layout.databases / "neo4j"
        real = sum((store / f"neostore.{name}").stat().st_size for name in RECORD_STORES)
        whole = sum(path.stat().st_size for path in store.rglob("*") if path.is_file())
        error = against(100 * abs(estimate - real) / real, 15, at_most=True, digits=2)
        print_row(
            f"`{options}`", way, f"{estimate / MIB:.2f}", f"{real / MIB:.2f}", error, f"{whole / MIB:.1f}"
        )

    try:
        for options in (options for options in JOBS if only in options):
            source = f"{options} --seed 1"
            estimate = graphgen(f"{source} --uri local --dry-run")["store_bytes"]
            for way, command in (("import", "db import"), ("Bolt", "--uri local")):
                graphgen(f"{command} {source}")
                report(options, way, estimate)
                shutil.rmtree(server.layout.server)
    finally:
        server.stop()
