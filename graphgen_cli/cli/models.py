"""`graphgen models`."""

import click

from graphgen_cli.cli import completion
from graphgen_cli.models.declaration import Model
from graphgen_cli.models.registry import families, find_model

_NAME_COLUMN = 32
# Click wraps lines at hyphens, which would split names and options.
_UNBROKEN_HYPHEN = "\N{NON-BREAKING HYPHEN}"
_FORMS = {"LIST": "A LIST is 3,3,2 or @FILE.", "MATRIX": "A MATRIX is '1,2;3,4' or @FILE."}


@click.command()
@click.argument("name", required=False, shell_complete=completion.models)
@click.pass_context
def models(ctx: click.Context, name: str | None) -> None:
    """List the models, or describe one."""
    page = ctx.make_formatter()
    if name is None:
        _list(page)
    else:
        _describe(find_model(name), page)
    click.echo(page.getvalue().replace(_UNBROKEN_HYPHEN, "-"), nl=False)


def _unbroken(text: str) -> str:
    return text.replace("-", _UNBROKEN_HYPHEN)


def _list(page: click.HelpFormatter) -> None:
    for family, members in families().items():
        with page.section(family):
            if any(model.parameters for model in members):
                page.write_dl(
                    [(model.title, _unbroken(model.summary)) for model in members], col_max=_NAME_COLUMN
                )
            else:
                page.write_text(_unbroken(", ".join(model.name for model in members)))
    page.write_paragraph()
    page.write_text("`graphgen models NAME` gives a model's definition and options.")


def _describe(model: Model, page: click.HelpFormatter) -> None:
    page.write_text(_unbroken(f"{model.title}\n\n{model.definition}"))
    if model.parameters:
        with page.section("Options"):
            page.write_dl([(p.usage, _unbroken(p.description)) for p in model.parameters])
            if forms := [_FORMS[kind] for kind in _FORMS if kind in (p.metavar for p in model.parameters)]:
                page.write_paragraph()
                page.write_text(" ".join(forms))
    for title, text in (("Cost", model.cost), ("Source", model.source)):
        with page.section(title):
            page.write_text(_unbroken(text))
    with page.section("Example"):
        page.write(f"  {model.example_command}\n")
