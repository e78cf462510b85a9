import os
import pty
import re
import subprocess
from contextlib import suppress
from types import SimpleNamespace

import pytest

from graphgen_cli.cli import report
from tests.running import GRAPHGEN, graphgen

ESCAPE, HIDE_CURSOR, SHOW_CURSOR = "\x1b", "\x1b[?25l", "\x1b[?25h"


def on_a_terminal(command, term="xterm", stdout_too=False):
    """The exit code and everything that the terminal received."""
    terminal, device = pty.openpty()
    environment = {name: value for name, value in os.environ.items() if not name.startswith("TTY_")}
    with subprocess.Popen(
        [*GRAPHGEN, *command.split()],
        stdin=subprocess.DEVNULL,
        stdout=device if stdout_too else subprocess.DEVNULL,
        stderr=device,
        env=environment | {"TERM": term, "COLUMNS": "100"},
    ) as process:
        os.close(device)
        shown = b""
        # Linux reports the end of a terminal's output as an error.
        with suppress(OSError):
            while chunk := os.read(terminal, 65_536):
                shown += chunk
    os.close(terminal)
    return process.returncode, shown.decode()


def test_a_terminal_gets_a_bar_and_then_the_summary():
    code, shown = on_a_terminal("-M dm -n 200k")
    bar, _, after = shown.rpartition(SHOW_CURSOR)
    assert code == 0
    assert all(part in bar for part in ("edges", "100%", "/s", "0:00:0"))
    assert "Wrote 200,000 nodes" in after


def test_no_color_leaves_the_bar_and_takes_its_colours(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    colour = re.compile(r"\x1b\[(\d+;)*3\d[;m]")
    assert colour.search(on_a_terminal("-M dm -n 200k")[1])
    monkeypatch.setenv("NO_COLOR", "1")
    assert "100%" in (shown := on_a_terminal("-M dm -n 200k")[1])
    assert not colour.search(shown)


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs /dev/full")
def test_an_error_comes_after_the_bar_has_given_the_cursor_back():
    code, shown = on_a_terminal("-M dm -n 1000 -o /dev/full")
    assert code == 1
    assert shown.rindex(HIDE_CURSOR) < shown.rindex(SHOW_CURSOR) < shown.index("Error:")


@pytest.mark.parametrize("settings", [{"term": "dumb"}, {"stdout_too": True}], ids=str)
def test_no_bar_on_a_dumb_terminal_or_over_the_data(settings):
    code, shown = on_a_terminal("-M dm -n 10", **settings)
    assert code == 0
    assert ESCAPE not in shown
    assert "Wrote 10 nodes" in shown


def test_quiet_shows_nothing_on_a_terminal():
    assert on_a_terminal("-M dm -n 10 --quiet") == (0, "")


def test_a_log_gets_plain_lines_even_where_colour_is_forced():
    environment = os.environ | {"FORCE_COLOR": "1", "TERM": "xterm"}
    log = graphgen("-M", "dm", "-n", "200k", "-o", os.devnull, env=environment, text=False).stderr.decode()
    assert "Wrote 200,000 nodes" in log
    assert log.replace("\n", "").isprintable()


def test_an_hours_run_logs_a_few_lines_with_the_rate_and_the_time_left(monkeypatch, capsys):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    monkeypatch.setattr(report, "time", clock)
    reporter = report.LogReporter()
    reporter.begin("edges", 3_600_000)
    for _ in range(3600):
        clock.now += 1
        reporter.advance(1000)
    lines = capsys.readouterr().err.splitlines()
    assert lines[0] == "5,000 of 3,600,000 edges, 1,000 a second, 3,595 s left"
    assert 10 <= len(lines) <= 20
