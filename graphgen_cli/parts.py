"""Which of N shares of a graph is meant, and what its files are called."""

from collections.abc import Sequence
from dataclasses import dataclass

from graphgen_cli.errors import InputError
from graphgen_cli.quantities import parse_count

MAX_PARTS = 99_999


@dataclass(frozen=True)
class Part:
    number: int
    """From 1."""
    count: int

    def __post_init__(self) -> None:
        if not 1 <= self.number <= self.count <= MAX_PARTS:
            raise InputError(f"--part I/N needs I from 1 to N, and N up to {MAX_PARTS:,}, got {self}.")

    @staticmethod
    def parse(text: str) -> "Part":
        try:
            number, count = map(parse_count, text.split("/"))
        except ValueError:
            raise InputError(
                f"--part needs I/N, such as 1/4 for the first of four, got {text!r:.60}."
            ) from None
        return Part(number, count)

    def __str__(self) -> str:
        return f"{self.number}/{self.count}"

    @property
    def tag(self) -> str:
        return f"{self.number:05}-of-{self.count:05}"

    def path(self, whole: str) -> str:
        """This part's name for a file in a folder. The parts sort in their order."""
        stem, _, extension = whole.rpartition(".")
        return f"{stem}.{self.tag}.{extension}"

    def siblings(self) -> list["Part"]:
        return [Part(number, self.count) for number in range(1, self.count + 1)]

    def spans(self, batch_counts: Sequence[int]) -> list[range]:
        """Its share of tables that follow each other, in N-ths of a batch. So one batch is shared too."""
        total, spans = sum(batch_counts), []
        start, stop = (self.number - 1) * total, self.number * total
        for batches in batch_counts:
            size = batches * self.count
            spans.append(range(min(max(start, 0), size), min(max(stop, 0), size)))
            start, stop = start - size, stop - size
        return spans
