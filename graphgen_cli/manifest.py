"""The manifest of an output folder."""

import json
from pathlib import Path
from typing import Any

from graphgen_cli.errors import InputError

MANIFEST = "manifest.json"
MANIFEST_VERSION = 1


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """None if the folder has none of graphgen's."""
    try:
        manifest: dict[str, Any] = json.loads((folder / MANIFEST).read_bytes())
        if (version := manifest["graphgen_manifest"]) > MANIFEST_VERSION:
            raise InputError(
                f"{folder} was written by a newer graphgen (manifest version {version}). "
                "Upgrade graphgen, or choose another folder."
            )
        return manifest if all(isinstance(entry["path"], str) for entry in manifest["files"]) else None
    except (FileNotFoundError, IsADirectoryError, ValueError, KeyError, TypeError, RecursionError):
        return None
