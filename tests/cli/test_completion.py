import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from graphgen_cli.writers.registry import FORMATS
from tests.models.catalogue import MODELS


@pytest.fixture
def offers(here, monkeypatch):
    def complete(line):
        monkeypatch.setenv("_GRAPHGEN_COMPLETE", "bash_complete")
        monkeypatch.setenv("COMP_WORDS", f"graphgen {line}")
        monkeypatch.setenv("COMP_CWORD", str(len(line.split(" "))))
        result = here("")
        assert (result.returncode, result.stderr) == (0, "")
        return [entry.removeprefix("plain,") for entry in result.stdout.split()]

    return complete


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("s", ["schemas", "sample", "stats"]),
        ("db st", ["start", "status", "stop"]),
        ("--model wat", ["watts-strogatz"]),
        ("sample -M wat", ["watts-strogatz"]),
        ("db import --model wat", ["watts-strogatz"]),
        ("models peter", ["petersen"]),
        ("--format ", list(FORMATS)),
        ("--from g --from-format g", ["graphml"]),
        ("--from g --sep", ["--separator"]),
        ("--model sbm --sizes 2,2 --p-", ["--p-in", "--p-out", "--p-between"]),
        ("--model ba --p-", []),
        ("--model nonsense --nothing --se", ["--seed"]),
        ("nonsense --vers", ["--version"]),
        ("--schema s", ["shop", "social"]),
        ("--schema ./s", ["file,./s"]),
        ("-o g", ["file,g"]),
        ("clean --uri ", ["local"]),
    ],
)
def test_what_is_offered(offers, line, expected):
    assert offers(line) == expected


def test_every_model_is_offered(offers):
    assert set(offers("--model ")) >= {model.name for model in MODELS}


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_bash_completes_with_the_script():
    script = """
        eval "$(_GRAPHGEN_COMPLETE=bash_source graphgen)"
        COMP_WORDS=(graphgen --format parq) COMP_CWORD=2
        _graphgen_completion graphgen
        echo "${COMPREPLY[@]}"
    """
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    result = subprocess.run(
        ["bash", "-c", script], env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert shlex.split(result.stdout) == ["parquet"], result.stderr
