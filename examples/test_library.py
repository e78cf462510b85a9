"""Run with `pytest examples`. graphgen starts a Neo4j, unless --graphgen-uri names one."""

from pathlib import Path

import pytest

pytestmark = pytest.mark.graphgen(schema=Path(__file__).with_name("library.yaml"), seed=7)


def open_loans(driver):
    """Stands for your own code."""
    query = "MATCH (:Member)-[loan:BORROWED]->() WHERE loan.returned IS NULL RETURN count(loan)"
    return driver.execute_query(query).records[0][0]


def test_returning_every_book_leaves_no_loan_open(seeded_neo4j):
    seeded_neo4j.query("MATCH ()-[loan:BORROWED]->() SET loan.returned = date()")
    assert open_loans(seeded_neo4j.driver) == 0


def test_the_next_test_has_the_data_as_it_was(seeded_neo4j):
    assert open_loans(seeded_neo4j.driver) > 0
