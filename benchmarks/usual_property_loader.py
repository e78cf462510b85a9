"""The usual loader for a graph with properties: constraints, then 10,000 maps a transaction on one session.

Usage: usual_property_loader.py PARQUET_FOLDER, with NEO4J_* set. Prints the seconds of the load alone.
"""

import json
import sys
from bisect import bisect
from pathlib import Path

import pyarrow.parquet as pq

from benchmarks.usual_loader import timed_load


def main(folder: Path) -> None:
    constraints, steps, first_ids, labels = [], [], [], []
    for file in json.loads((folder / "manifest.json").read_text())["files"]:
        rows = pq.read_table(folder / file["path"]).to_pylist()
        if "labels" in file:
            first_ids.append(rows[0]["id"])
            labels.append(file["labels"][0])
            constraints += [(labels[-1], name) for name in ("id", *file.get("unique", ()))]
            head = f"CREATE (:{':'.join(file['labels'])} {_map(['id', *file['properties']])})"
        else:
            source, target = (labels[bisect(first_ids, rows[0][end]) - 1] for end in ("source", "target"))
            head = (
                f"MATCH (a:{source} {{id: row.source}}) MATCH (b:{target} {{id: row.target}}) "
                f"CREATE (a)-[:{file['type']} {_map(file['properties'])}]->(b)"
            )
        steps.append((rows, f"UNWIND $rows AS row {head}"))
    print(timed_load(constraints, steps))


def _map(names: list[str]) -> str:
    return "{" + ", ".join(f"{name}: row.{name}" for name in names) + "}"


if __name__ == "__main__":
    main(Path(sys.argv[1]))
