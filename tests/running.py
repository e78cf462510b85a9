"""Running graphgen as a user does: as a process of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

from numpy._core._multiarray_umath import __cpu_dispatch__, __cpu_features__

GRAPHGEN = [sys.executable, "-m", "graphgen_cli"]


def graphgen(*args, **subprocess_kwargs):
    """Run the command to its end. Both outputs are captured as text unless the caller redirects them."""
    settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    if "input" not in subprocess_kwargs:
        # Never the terminal that runs the tests, where a prompt would wait for ever.
        settings["stdin"] = subprocess.DEVNULL
    if subprocess_kwargs.pop("capture_output", True) is False:
        del settings["stdout"], settings["stderr"]
    return subprocess.run([*GRAPHGEN, *map(str, args)], **(settings | subprocess_kwargs))


def without_vector_instructions(imports, expression):
    """The expression's value in a process with NumPy's processor features off, and another hash seed."""
    code = f"import json; from tests.running import features; {imports}; "
    code += f"print(json.dumps([features(), {expression}]))"
    environment = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(features()), "PYTHONHASHSEED": "123"}
    report = subprocess.check_output(
        [sys.executable, "-c", code], env=environment, cwd=Path(__file__).parents[1]
    )
    still_on, value = json.loads(report)
    assert still_on == []
    return value


def features():
    return [name for name in __cpu_dispatch__ if __cpu_features__[name]]


def assert_fails(result, exit_code, *fragments):
    """The run ended with this code and a short error that holds every fragment.

    Warnings and progress may come before the error, but nothing follows it.
    """
    assert "Traceback" not in result.stderr, result.stderr
    assert result.returncode == exit_code, f"exit {result.returncode}, not {exit_code}: {result.stderr}"
    lines = result.stderr.splitlines()
    starts = [number for number, line in enumerate(lines) if line.startswith("Error:")]
    assert len(starts) == 1, f"expected one line that starts with 'Error:': {result.stderr}"
    message = lines[starts[0] :]
    assert len(message) <= 2, f"the error is longer than two lines: {result.stderr}"
    for fragment in fragments:
        assert str(fragment) in "\n".join(message), f"{fragment!r} is not in: {result.stderr}"
