"""The command lines of an installed Neo4j: the server and the admin tool."""

import os
import re
import subprocess
import zipfile
from dataclasses import dataclass
from pathlib import Path

from graphgen_cli.database.local.java import Java
from graphgen_cli.database.local.layout import Layout
from graphgen_cli.database.local.memory import Memory
from graphgen_cli.errors import RunError

_JVM_OPTIONS = [
    *(
        f"--add-opens=java.base/{package}=ALL-UNNAMED"
        for package in ("java.nio", "java.io", "sun.nio.ch", "java.util.concurrent")
    ),
    "--enable-native-access=ALL-UNNAMED",
    "-Dfile.encoding=UTF-8",
]
_ENTRY_POINT_SERVICE = "META-INF/services/org.neo4j.server.startup.EntryPoint"


@dataclass(frozen=True)
class Runtime:
    layout: Layout
    version: str
    java: Java
    memory: Memory

    def server_command(self, *jvm_options: str) -> list[str]:
        return [
            *self._java_command(f"-Xms{self.memory.heap_mib}m", *jvm_options),
            self._server_class(),
            home_argument(self.layout),
            f"--config-dir={self.layout.settings.parent}",
            "--console-mode",
        ]

    def environment(self) -> dict[str, str]:
        # The user's NEO4J_* variables belong to another server, and may hold its password.
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
        return inherited | {
            "NEO4J_HOME": str(self.layout.server),
            "NEO4J_CONF": str(self.layout.settings.parent),
        }

    def run_admin(self, *args: str, cwd: Path | None = None) -> str:
        finished = subprocess.run(
            [*self._java_command(), "org.neo4j.cli.AdminTool", *args],
            cwd=cwd,
            env=self.environment(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        if finished.returncode != 0:
            log = self.layout.console_log.with_name("admin.log")
            log.parent.mkdir(exist_ok=True)
            log.write_text(finished.stdout, encoding="utf-8")
            raise RunError(
                f"neo4j-admin {' '.join(args[:2])} failed: {root_cause(finished.stdout)}\nSee {log}."
            )
        return finished.stdout

    def _java_command(self, *jvm_options: str) -> list[str]:
        return [
            str(self.java.executable),
            *_JVM_OPTIONS,
            f"-Xmx{self.memory.heap_mib}m",
            *jvm_options,
            "-cp",
            str(self.layout.jars(self.version) / "*"),
        ]

    def _server_class(self) -> str:
        # The class has been renamed between releases, but the jar always declares it.
        jars = self.layout.jars(self.version)
        try:
            with zipfile.ZipFile(jars / f"org.neo4j.neo4j-{self.version}.jar") as jar:
                return jar.read(_ENTRY_POINT_SERVICE).decode().split()[-1]
        except (OSError, KeyError, zipfile.BadZipFile) as error:
            raise RunError(f"The Neo4j in {jars} is damaged. Delete that folder and start again.") from error


def home_argument(layout: Layout) -> str:
    return f"--home-dir={layout.server}"


def root_cause(java_output: str) -> str:
    """The most telling line of a failed Java program's output."""
    noise = ("WARNING", "\t", "-----", "Command Failed", "Run with '--verbose'", "Picked up ")
    lines = [line for line in java_output.splitlines() if line.strip() and not line.startswith(noise)]
    causes = [line.removeprefix("Caused by: ") for line in lines if line.startswith("Caused by: ")]
    # The import tool's opening lines and progress speak of errors too.
    precise = [line for line in lines if re.search(r"original error: |\w(Exception|Error): ", line)]
    errors = [line for line in lines if re.search(r"error|exception", line, re.IGNORECASE)]
    errors = [line for line in errors if "errors / violations" not in line]
    return (causes[-1:] or precise or errors or lines or ["it printed nothing"])[0].strip()[:300]
