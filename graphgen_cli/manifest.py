"""The manifest of an output folder, and the receipts that its parts leave."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from graphgen_cli.errors import InputError
from graphgen_cli.parts import Part
from graphgen_cli.version import __version__

MANIFEST = "manifest.json"
MANIFEST_VERSION = 1
PART_FILE = re.compile(r"[./][0-9]{5}-of-[0-9]{5}\.\w+$")

_MALFORMED = ValueError, KeyError, TypeError, AttributeError, RecursionError


def manifest_bytes(content: Mapping[str, Any]) -> bytes:
    versions = {"graphgen_manifest": MANIFEST_VERSION, "graphgen_version": __version__}
    return f"{json.dumps({**versions, **content}, indent=2)}\n".encode()


def parse_manifest(data: bytes | None, folder: object) -> dict[str, Any] | None:
    """None unless it is one of graphgen's."""
    try:
        manifest: dict[str, Any] = json.loads(data or b"")
        if (version := manifest["graphgen_manifest"]) > MANIFEST_VERSION:
            raise InputError(
                f"{folder} was written by a newer graphgen (manifest version {version}). "
                "Upgrade graphgen, or choose another folder."
            )
        return manifest if all(isinstance(entry["path"], str) for entry in manifest["files"]) else None
    except _MALFORMED:
        return None


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """With the parts that are there now, which may have been copied in from several machines."""
    manifest = parse_manifest(_content(folder / MANIFEST), folder)
    if manifest is None or not isinstance(manifest.get("parts"), int):
        return manifest
    receipts = {
        part.number: _content(folder / receipt_path(part)) for part in Part(1, manifest["parts"]).siblings()
    }
    return with_receipts(manifest, sound_receipts(manifest, receipts, lambda name: (folder / name).is_file()))


def receipt_path(part: Part) -> str:
    return f"parts/{part.tag}.json"


def sound_receipts(
    manifest: Mapping[str, Any], receipts: Mapping[int, bytes | None], exists: Callable[[str], bool]
) -> dict[int, dict[str, Any]]:
    """Those of this very graph whose files are there, by the part's number."""
    sound = {}
    for number, data in receipts.items():
        with suppress(*_MALFORMED):
            receipt = json.loads(data or b"")
            if (
                receipt["run"] == manifest["run"]
                and receipt["edges"] >= 0
                and all(exists(f["path"]) for f in receipt["files"])
            ):
                sound[number] = receipt
    return sound


def with_receipts(manifest: Mapping[str, Any], receipts: Mapping[int, Mapping[str, Any]]) -> dict[str, Any]:
    missing = [number for number in range(1, manifest["parts"] + 1) if number not in receipts]
    # Table by table, and within each part by part.
    tables = zip(*(receipts[number]["files"] for number in sorted(receipts)), strict=False)
    shared = [entry for entry in manifest["files"] if not PART_FILE.search(entry["path"])]
    return {
        **manifest,
        "complete": not missing,
        "missing_parts": missing,
        "edges": sum(receipt["edges"] for receipt in receipts.values()),
        "files": [*(entry for table in tables for entry in table), *shared],
    }


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
        return None
