"""The baseline for loads: a constraint, then one session that sends 10,000 maps a transaction.

Usage: usual_loader.py EDGE_LIST NODES LABEL, with NEO4J_* set. Prints the seconds, without reading the rows.
"""

import os
import sys
import time
from importlib.metadata import version
from pathlib import Path

from neo4j import GraphDatabase

BATCH = 10_000


def main(path: str, node_count: str, label: str) -> None:
    nodes = [{"id": node} for node in range(int(node_count))]
    with Path(path).open() as lines:
        edges = [{"source": int(source), "target": int(target)} for source, target in map(str.split, lines)]
    steps = [
        (nodes, f"UNWIND $rows AS row CREATE (:{label} {{id: row.id}})"),
        (
            edges,
            f"UNWIND $rows AS row MATCH (a:{label} {{id: row.source}}) MATCH (b:{label} {{id: row.target}}) "
            "CREATE (a)-[:LINK]->(b)",
        ),
    ]
    print(timed_load([(label, "id")], steps))


def timed_load(constraints: list[tuple[str, str]], steps: list[tuple[list[dict], str]]) -> float:
    version("neo4j-rust-ext")  # Fails if the baseline would run with the slow packer.
    credentials = os.environ["NEO4J_USERNAME"], os.environ["NEO4J_PASSWORD"]
    with GraphDatabase.driver(os.environ["NEO4J_URI"], auth=credentials) as driver:
        driver.verify_connectivity()
        started = time.perf_counter()
        with driver.session(database="neo4j") as session:
            for label, name in constraints:
                session.run(f"CREATE CONSTRAINT FOR (n:{label}) REQUIRE n.{name} IS UNIQUE").consume()
            for rows, statement in steps:
                for start in range(0, len(rows), BATCH):
                    session.run(statement, rows=rows[start : start + BATCH]).consume()
        return time.perf_counter() - started


if __name__ == "__main__":
    main(*sys.argv[1:])
