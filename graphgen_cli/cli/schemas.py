"""`graphgen schemas`."""

from pathlib import Path

import click

from graphgen_cli.api.catalogue import list_schemas
from graphgen_cli.cli import completion
from graphgen_cli.cli.report import say
from graphgen_cli.errors import InputError
from graphgen_cli.names import suggestion
from graphgen_cli.schema import bundled
from graphgen_cli.writers.target import is_stdout


@click.command()
@click.argument("name", required=False, shell_complete=completion.schemas)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    default="-",
    shell_complete=completion.paths,
    help="Copy it to this new file. Default: stdout.",
)
@click.option("--json-schema", is_flag=True, help="Give the JSON Schema of schema files, for an editor.")
def schemas(name: str | None, output: str, json_schema: bool) -> None:
    """List the bundled schemas, or copy one out to edit."""
    text = _text(name, json_schema, is_stdout(output))
    if is_stdout(output):
        click.echo(text, nl=False)
        return
    try:
        with Path(output).open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"cannot create {output}: {error.strerror}. Choose another name.") from None
    say(f"Wrote {output}." + ("" if json_schema else f" Edit it, then run: graphgen --schema {output}"))


def _text(name: str | None, json_schema: bool, may_list: bool) -> str:
    if json_schema:
        if name is not None:
            raise InputError("--json-schema describes every schema, so it takes no name. Remove one.")
        return bundled.json_schema_text()
    texts = list_schemas()
    if name is None and may_list:
        summaries = {each: text.partition("\n")[0].lstrip("# ") for each, text in texts.items()}
        return "".join(f"{each:<10}{summary}\n" for each, summary in summaries.items())
    if name not in texts:
        hint = suggestion(name or "", texts)
        raise InputError(f"name one of the bundled schemas: {', '.join(texts)}.{hint}")
    return texts[name]
