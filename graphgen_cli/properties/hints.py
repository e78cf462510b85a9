"""Suggestions for words that other tools use, where the nearest spelling would mislead."""

from collections.abc import Collection

from graphgen_cli.names import suggestion

_OUR_WORDS = {
    "int": "integer",
    "long": "integer",
    "float": "uniform",
    "double": "uniform",
    "random": "uniform",
    "string": "words",
    "text": "words",
    "timestamp": "datetime",
    "enum": "choice",
    "min": "lo",
    "max": "hi",
    "lo": "min",
    "hi": "max",
    "edges": "relationships",
    "source": "from",
    "target": "to",
}


def hint_for(word: str, known: Collection[str]) -> str:
    ours = _OUR_WORDS.get(word, word)
    return suggestion(ours if ours in known else word, known)
