"""graphgen works once it is installed in a clean environment, away from the checkout."""

import os
import re
import shlex
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.models.pinned import digest, read_table

ROOT = Path(__file__).parents[2]
WAYS = os.environ.get("GRAPHGEN_TEST_INSTALLS", "wheel").split(",")
"""`make package` adds sdist and git."""
BASE = {"click", "filelock", "neo4j", "numpy", "platformdirs", "psutil", "python-dotenv", "pyyaml", "rich"}
THEIR_OWN = {"markdown-it-py", "mdurl", "pygments", "pytz", "pip", "setuptools"}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The wheel is built from the sdist."""
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, ROOT], check=True)
    (wheel,), (sdist,) = folder.glob("*.whl"), folder.glob("*.tar.gz")
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{ROOT.as_uri()}"}


@pytest.mark.parametrize("way", WAYS)
def test_an_installed_copy_writes_a_file_and_loads_a_schema(way, built, shell, users_database):
    source = ROOT / "graphgen_cli"
    files = {path for path in source.rglob("*") if path.is_file() and "__pycache__" not in path.parts}
    with zipfile.ZipFile(built["wheel"]) as wheel:
        assert set(wheel.namelist()) >= {path.relative_to(ROOT).as_posix() for path in files}

    constraints = shlex.quote(str(ROOT / "constraints.txt"))
    shell("python -m venv clean")
    shell(f"clean/bin/pip install --no-compile -c {constraints} {shlex.quote(str(built[way]))}")
    listed = shell("clean/bin/pip list --format freeze").stdout.lower().split()
    assert {line.partition("==")[0] for line in listed} - THEIR_OWN == {"graphgen-cli", *BASE}

    def graphgen(arguments):
        return shell(f"unset PYTHONPATH; clean/bin/graphgen {arguments}")

    graphgen((options := "--model ba -n 7 -m 2 --seed 42") + " -o g.txt")
    assert digest((shell.folder / "g.txt").read_bytes()) == read_table()[options]
    graphgen("--schema payments --scale-factor 0.01 --uri local")
    assert "matches" in shell("graphgen verify").stderr
    for arguments, packages in (
        ("-o g.parquet", "pyarrow"),
        ("--scheduler local --format csv -o g/", "distributed fsspec"),
    ):
        refusal = graphgen(f"--model bull {arguments} || test $? = 2").stderr
        assert re.search(rf"clean/bin/python[\d.]* -m pip install {packages}$", refusal)
