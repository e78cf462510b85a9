"""Where the local server keeps its files."""

import os
from dataclasses import dataclass
from pathlib import Path

from graphgen_cli.errors import InputError
from graphgen_cli.machine import when_free


@dataclass(frozen=True)
class Layout:
    home: Path

    @classmethod
    def under(cls, home: Path | None) -> "Layout":
        if home is None:
            from platformdirs import user_data_dir

            home = Path(os.environ.get("GRAPHGEN_HOME") or user_data_dir("graphgen", appauthor=False))
        home = home.expanduser().resolve()
        if os.pathsep in str(home):
            raise InputError(
                f"Java cannot load code from {home}, as the path holds {os.pathsep!r}. "
                "Set GRAPHGEN_HOME to another folder."
            )
        return cls(home)

    def jars(self, version: str) -> Path:
        return self.home / "neo4j-jars" / version

    @property
    def lock(self) -> Path:
        return self.home / "server.lock"

    @property
    def maven_log(self) -> Path:
        return self.home / "maven.log"

    @property
    def server(self) -> Path:
        """What Neo4j calls its home. Deleting it resets the server and keeps the download."""
        return self.home / "server"

    @property
    def state(self) -> Path:
        return self.server / "state.json"

    @property
    def password(self) -> Path:
        return self.server / "password"

    @property
    def custom_settings(self) -> Path:
        return self.server / "custom.conf"

    @property
    def settings(self) -> Path:
        return self.server / "conf" / "neo4j.conf"

    @property
    def data(self) -> Path:
        return self.server / "data"

    @property
    def databases(self) -> Path:
        return self.data / "databases"

    @property
    def incoming(self) -> Path:
        """An imported store on its way into `data`."""
        return self.server / "incoming"

    @property
    def import_note(self) -> Path:
        return self.server / "unfinished-import.json"

    @property
    def console_log(self) -> Path:
        return self.server / "logs" / "console.log"

    def has_data(self) -> bool:
        return self.incoming.exists() or any(path.is_dir() for path in self.databases.glob("*"))


def write_private(path: Path, text: str) -> None:
    """Replace a file whole, with one that only the user can read. The caller holds the home's lock."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(path.name + ".new")
    draft.unlink(missing_ok=True)
    with os.fdopen(
        os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8"
    ) as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    when_free(lambda: draft.replace(path))
