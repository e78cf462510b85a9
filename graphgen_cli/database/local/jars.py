"""Fetch Neo4j's jars with Maven, so that the user's mirror settings and cache apply."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from graphgen_cli.database.local.java import Java
from graphgen_cli.database.local.layout import Layout
from graphgen_cli.database.local.prerequisites import MissingPrerequisiteError
from graphgen_cli.errors import RunError
from graphgen_cli.machine import when_free

_DRAFT_PREFIX = "partial-"
_POM = """\
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>graphgen</groupId>
  <artifactId>local-server</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency><groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{version}</version></dependency>
  </dependencies>
</project>
"""
_COPY_JARS = [
    "--batch-mode",
    "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies",
    "-DincludeScope=runtime",
    "-Dmdep.prependGroupId=true",  # Jars of different groups may share a name.
    "-DoutputDirectory=jars",
]


def install_jars(layout: Layout, version: str, java: Java, notify: Callable[[str], None]) -> None:
    """Fill the version's jar folder, which appears whole or not at all."""
    target = layout.jars(version)
    if target.is_dir():
        return
    maven = shutil.which("mvn")
    if maven is None:
        raise MissingPrerequisiteError(
            f"Maven is needed to fetch Neo4j {version}, and mvn is not on PATH. Install it."
        )

    target.parent.mkdir(exist_ok=True)
    for abandoned in target.parent.glob(f"{_DRAFT_PREFIX}*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    # A new name each time: the Maven of a killed start may still be writing to the old one.
    with tempfile.TemporaryDirectory(
        prefix=_DRAFT_PREFIX, dir=target.parent, ignore_cleanup_errors=True
    ) as name:
        draft = Path(name)
        (draft / "pom.xml").write_text(_POM.format(version=version), encoding="utf-8")
        notify(f"Installing Neo4j {version} in {layout.home}.")
        if not _run_maven([maven, "--offline"], draft, java, layout.maven_log):
            notify("Downloading it with Maven (about 150 MB, once).")
            # Without this option Maven remembers a failed look-up for a day.
            if not _run_maven([maven, "--update-snapshots"], draft, java, layout.maven_log):
                raise _explain_failure(version, layout.maven_log)
        when_free(lambda: (draft / "jars").rename(target))


def _run_maven(command: list[str], project: Path, java: Java, log: Path) -> bool:
    with log.open("wb") as output:
        finished = subprocess.run(
            [*command, *_COPY_JARS],
            cwd=project,
            env=_maven_environment(java),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    # A missing POM is only a warning, though Maven then leaves out all that it lists.
    return finished.returncode == 0 and b"no dependency information available" not in log.read_bytes()


def _maven_environment(java: Java) -> dict[str, str]:
    # The user's own Java is kept where there is one: it may hold the certificate of their mirror.
    java_home = os.environ.get("JAVA_HOME")
    has_own_java = shutil.which("java", path=str(Path(java_home, "bin")) if java_home else None)
    return dict(os.environ) if has_own_java else {**os.environ, "JAVA_HOME": str(java.home)}


def _explain_failure(version: str, log: Path) -> RunError:
    output = log.read_text(errors="replace")
    if "No space left on device" in output:
        return RunError(f"The disk filled up while fetching Neo4j {version}. Free some space and try again.")
    if re.search(r"Could not find artifact org\.neo4j:neo4j:", output):
        return RunError(f"Maven finds no Neo4j {version}. Check --version against Neo4j's release notes.")
    return MissingPrerequisiteError(
        f"Maven could not download Neo4j {version}. Check the network and Maven's settings; see {log}."
    )
