"""Write docs/models.md and its pictures from the models' declarations."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from graphgen_cli.cli.main import run
from graphgen_cli.models.declaration import Model
from graphgen_cli.models.parameters import Choice, Parameter
from graphgen_cli.models.registry import all_models, families

PAGE = Path(__file__).parents[1] / "docs" / "models.md"
_GALLERY_COLUMNS = 6

_OPENING = """\
<!-- `make docs` writes this page from the declarations in graphgen_cli/models. Edit those. -->

# Models

Node ids start at 0, and `-n` is always the number of nodes. A graph has no loop and no repeated edge unless
an option asks for them. Names match in any letter case, with `_` or `-`. `graphgen models NAME` prints an
entry of this page. The pictures are [drawn by graphgen](sampling.md#pictures).

[The command line](command-line.md) covers lists, matrices and `--dag`.
[Equivalents](equivalents.md) maps Graphs.jl and Neo4j Graph Data Science to these models."""


def page() -> str:
    blocks = [_OPENING, _table(["Family", "Models"], [_contents(*family) for family in families().items()])]
    for family, models in families().items():
        blocks.append(f"## {family}")
        blocks.append(_gallery(models))
        if _has_entries(models):
            blocks += [block for model in models for block in _entry(model)]
        else:
            blocks += ["These take no options of their own.", _table_of_fixed_graphs(models)]
    return "\n\n".join(blocks) + "\n"


def picture_path(model: Model) -> Path:
    return PAGE.parent / "gallery" / f"{model.name}.svg"


def picture_command(model: Model) -> list[str]:
    return ["--model", model.name, *(model.picture or model.example).split(), "--seed", "1"]


def _gallery(models: Sequence[Model]) -> str:
    cells = [
        f'<img src="gallery/{model.name}.svg" width="130" alt="{" ".join(picture_command(model))}">'
        f"<br>{model.name}"
        for model in models
    ]
    cells += [""] * (-len(cells) % _GALLERY_COLUMNS)
    rows = [cells[start : start + _GALLERY_COLUMNS] for start in range(0, len(cells), _GALLERY_COLUMNS)]
    return _table([""] * _GALLERY_COLUMNS, rows)


def _has_entries(models: Sequence[Model]) -> bool:
    return any(model.parameters for model in models)


def _contents(family: str, models: Sequence[Model]) -> list[str]:
    links = ", ".join(f"[{model.name}](#{model.name})" for model in models)
    return [
        f"[{family}](#{family.lower()})",
        links if _has_entries(models) else f"{len(models)} fixed graphs",
    ]


def _entry(model: Model) -> Iterator[str]:
    yield f"### {model.name}"
    yield from map(_paragraph, model.definition.split("\n\n"))
    if model.aliases:
        yield f"Also named {' and '.join(f'`{alias}`' for alias in model.aliases)}."
    yield _table(["Option", "Meaning", "Values"], [_option(parameter) for parameter in model.parameters])
    yield _paragraph(f"Cost: {model.cost}")
    yield _paragraph(f"Source: {model.source}")
    yield f"```sh\n{model.example_command}\n```"


def _option(parameter: Parameter) -> list[str]:
    values = "" if isinstance(parameter, Choice) or not parameter.metavar else parameter.rule
    return [f"`{parameter.usage}`", _escaped(parameter.description), values]


def _table_of_fixed_graphs(models: Sequence[Model]) -> str:
    rows = []
    for model in models:
        graph = model.generate({}, seed=0)
        counts = str(graph.node_count), str(graph.expected_edge_count)
        rows.append([f"`{model.example_command}`", *counts, _escaped(model.summary), _escaped(model.source)])
    return _table(["Command", "Nodes", "Edges", "Graph", "Source"], rows)


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in [header, *rows]]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def _paragraph(text: str) -> str:
    wrapped = textwrap.fill(_escaped(" ".join(text.split())), 120, break_on_hyphens=False)
    # A formula that wraps must not start a list or a quotation.
    return re.sub(r"\n(?=([-+>]|\d+\.)(\s|$))", " ", wrapped)


def _escaped(text: str) -> str:
    """Outside backticks, formulas must not read as emphasis or as HTML."""
    return re.sub(r"(`[^`]*`)|[*_<]", lambda match: match[1] or f"\\{match[0]}", text)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
    for each in all_models():
        run([*picture_command(each), "--quiet", "-o", str(picture_path(each))])
