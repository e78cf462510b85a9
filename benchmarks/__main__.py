"""Print each benchmark as a Markdown table, with every target in brackets after its figure."""

import argparse
import compileall
import tempfile
from pathlib import Path

import graphgen_cli
from benchmarks import files, loads, reading, scale, schemas, store

SUITES = {
    "files": files.compare_with_peers,
    "formats": files.compare_formats,
    "catalogue": files.compare_with_erdos_renyi,
    "scaling": files.check_scaling,
    "floor": scale.compare_with_copy,
    "generation": scale.compare_generation,
    "start": scale.compare_start,
    "workers": scale.compare_workers,
    "billion": scale.stream_a_billion,
    "loads": loads.compare_loads,
    "store": store.compare_store_estimates,
    "schema-files": schemas.compare_schema_files,
    "schema-loads": schemas.compare_schema_loads,
    "reading": reading.compare_reading,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)"
    )
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="only the jobs whose options hold this text"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no such suite: {', '.join(unknown)}")
    # pip compiles an installed package, and has compiled the peers; a checkout needs the same.
    compileall.compile_dir(Path(graphgen_cli.__file__).parent, quiet=1)
    for name in arguments.suites or SUITES:
        with tempfile.TemporaryDirectory(prefix="graphgen-bench-") as folder:
            SUITES[name](Path(folder), arguments.rounds, arguments.only)


if __name__ == "__main__":
    main()
