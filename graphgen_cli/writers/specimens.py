"""Look at a graph's text before any of it is written."""

from collections.abc import Callable, Iterator

from graphgen_cli.columns import Lists, Picks, Texts, values_of
from graphgen_cli.errors import InputError
from graphgen_cli.graph import Graph


def specimens(graph: Graph, *, lists: bool = True, plain: bool = True) -> Iterator[tuple[str, Texts]]:
    """What to call each column of text, and its specimens."""
    if plain and isinstance(graph.given_ids, Texts):
        yield "a node's id", graph.given_ids
    for table in graph.tables:
        for name, column in table.specimens.items():
            values = values_of(column)
            texts = values.items if isinstance(values, Lists) else values
            texts = texts.vocabulary if isinstance(texts, Picks) else texts
            if isinstance(texts, Texts) and (lists if isinstance(values, Lists) else plain):
                yield f"the property {name!r}", texts


def refuse_text(
    found: Iterator[tuple[str, Texts]], format_name: str, find: Callable[[Texts], str | None]
) -> None:
    """`find` gives a character that the format cannot hold there."""
    for what, texts in found:
        if (character := find(texts)) is not None:
            raise InputError(
                f"{format_name} cannot hold the character {character!r} in {what}. "
                "Remove it, or choose csv or parquet."
            )
