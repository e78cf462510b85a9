"""The progress bar."""

from rich.console import Console
from rich.progress import BarColumn, Progress, ProgressColumn, Task, TaskProgressColumn, TimeRemainingColumn
from rich.text import Text

from graphgen_cli.cli.report import Reporter, say


class _RateColumn(ProgressColumn):
    def render(self, task: Task) -> Text:
        """Short, so that a narrow terminal need not cut it."""
        speed = task.speed or 0
        unit, letter = next((pair for pair in ((1e6, "M"), (1e3, "k")) if speed >= pair[0]), (1, ""))
        return Text(f"{speed / unit:,.1f}{letter}/s" if speed else "", style="progress.data.speed")


class BarReporter(Reporter):
    def __init__(self) -> None:
        self._bar = Progress(
            "{task.description}",
            BarColumn(),
            TaskProgressColumn(),
            _RateColumn(),
            TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("")

    def begin(self, what: str, total: int, done: int = 0) -> None:
        self._bar.reset(self._task, description=what, total=total, completed=done)
        self._bar.start()

    def advance(self, amount: int) -> None:
        self._bar.advance(self._task, amount)

    def note(self, message: str) -> None:
        say(message)

    def pause(self) -> None:
        if self._bar.live.is_started:
            self._bar.stop()
