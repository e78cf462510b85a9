"""The Neo4j versions that the local server runs, and what each needs."""

import re

from graphgen_cli.errors import InputError

DEFAULT_VERSION = "5.26.30"
# Neo4j upgrades a store in place from 5.26 to any later release, but not from an earlier one.
_OLDEST = (5, 26, 0)
_FIRST_CALENDAR_VERSION = (2025, 1, 0)
_FIRST_WITH_CYPHER_25_SET = (2026, 2, 0)


def parse_version(version: str) -> tuple[int, ...]:
    if not re.fullmatch(r"(5\.[0-9]{1,2}|20[0-9]{2}\.[0-9]{2})\.[0-9]{1,3}", version):
        raise InputError(
            f"--version must be a full Neo4j version such as {DEFAULT_VERSION} or 2026.08.1, got {version!r}."
        )
    numbers = tuple(int(part) for part in version.split("."))
    if numbers < _OLDEST:
        raise InputError(f"The local server runs Neo4j 5.26 and later, got {version}. Use {DEFAULT_VERSION}.")
    return numbers


def supported_java_releases(version: str) -> tuple[int, ...]:
    """The Java releases that Neo4j supports, oldest first. It runs on newer ones too, with a warning."""
    return (17, 21) if parse_version(version) < _FIRST_CALENDAR_VERSION else (21, 25)


def defaults_to_cypher_25(version: str) -> bool:
    """Neo4j's own packages choose it in their settings file. The jars alone would stay with Cypher 5."""
    return parse_version(version) >= _FIRST_WITH_CYPHER_25_SET
