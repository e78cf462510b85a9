"""The options that several commands share, in the sections that help shows."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import click

from graphgen_cli.cli.command import SectionOption
from graphgen_cli.graph import DEFAULT_LABEL, DEFAULT_TYPE
from graphgen_cli.quantities import parse_count
from graphgen_cli.writers.registry import FORMATS

_MAX_SECONDS = 86_400
# The long names are those of the Java graph-data-generator.
_COMMON_MODEL_OPTIONS = {
    "n": (["-n", "--n-value"], "N", "Number of nodes, such as 1000, 1e6 or 1M."),
    "m": (["-m", "--m-value"], "N", "Number of edges, in all or for each new node."),
    "k": (["-k", "--k-value"], "N", "Degree, or a count such as levels or rungs."),
    "p": (["-p", "--probability"], "P", "Probability."),
}


class CountType(click.ParamType[int]):
    name = "count"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        try:
            return parse_count(str(value))
        except ValueError:
            self.fail(f"{value!r} is not a whole number such as 5000, 5e3 or 5k.", param, ctx)


class SecondsType(click.ParamType[float]):
    name = "seconds"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        seconds = click.FLOAT.convert(value, param, ctx)
        if not 0 <= seconds <= _MAX_SECONDS:
            self.fail(f"{value!r} is not a number of seconds from 0 to {_MAX_SECONDS:,}.", param, ctx)
        return float(seconds)


def source_options() -> list[click.Parameter]:
    generating = [*model_options(), *schema_options(), seed_option(), *decoration_options()]
    return [*generating, *filter_options(), *reading_options()]


def pipeline_options() -> list[click.Parameter]:
    """From any source to any destination."""
    dry_run = click.Option(["--dry-run"], is_flag=True, help="Estimate counts and sizes; write nothing.")
    return [
        *source_options(),
        *file_options(),
        *connection_options(),
        *load_options(),
        dry_run,
        *run_options(),
    ]


def filter_options() -> list[click.Parameter]:
    option = partial(SectionOption, "Graph", multiple=True)
    return [
        option("--only-label", "only_labels", metavar="LABEL", help="Keep only such nodes; repeatable."),
        option("--only-type", "only_types", metavar="TYPE", help="Keep only such edges; repeatable."),
    ]


def reading_options() -> list[click.Parameter]:
    meaning = "A file, a folder, - for stdin, or a Neo4j address. `graphgen --help-from` has its options."
    source = SectionOption("Graph", "--from", "source", metavar="SOURCE", help=meaning)
    return [source, *layout_options(), *source_server_options()]


def layout_options() -> list[click.Parameter]:
    option = partial(SectionOption, "Reading", hidden=True)
    return [
        option(
            "--from-format", metavar="NAME", help="edgelist, csv, graphml or parquet. Default: by content."
        ),
        option("--node-file", metavar="FILE", help="A table of the nodes. Default for g.csv: g.nodes.csv."),
        option("--separator", metavar="C", help="One character, tab or space. Default: found."),
        option("--encoding", metavar="NAME", help="Such as cp1251. Default: UTF-8, UTF-16 or UTF-32."),
        option(
            "--comment", metavar="MARK", help="What starts a comment line, or none. Default: #, % and //."
        ),
        option("--skip-lines", type=CountType(), metavar="N", help="Lines to pass over at the top."),
        option("--columns", metavar="NAMES", help="Such as source,target,weight. Every line is then data."),
        option(
            "--column-type",
            "column_types",
            multiple=True,
            metavar="NAME=TYPE",
            help="Such as zip=text or notes=skip.",
        ),
        option("--id-property", metavar="NAME", help="Take the nodes' ids from this property."),
        option("--element-id", metavar="NAME", help="From Neo4j, keep relationships' element ids in this."),
    ]


def source_server_options() -> list[click.Parameter]:
    option = partial(SectionOption, "Reading", hidden=True)
    return [
        option("--from-user", metavar="NAME", help="Default: NEO4J_FROM_USERNAME."),
        option("--from-password", metavar="TEXT", help="Default: NEO4J_FROM_PASSWORD."),
        option("--from-database", metavar="NAME", help="Default: NEO4J_FROM_DATABASE."),
    ]


def model_options() -> list[click.Parameter]:
    option = partial(SectionOption, "Graph")
    return [
        option(
            "-M", "--model", metavar="NAME", help="The model; `graphgen models` lists them and their options."
        ),
        *(
            option(*flags, name, metavar=metavar, help=meaning)
            for name, (flags, metavar, meaning) in _COMMON_MODEL_OPTIONS.items()
        ),
        option(
            "-d",
            "--directed",
            type=click.BOOL,
            is_flag=False,
            flag_value=True,
            metavar="[true|false]",
            help="Make a directed graph.",
        ),
        option("--dag", is_flag=True, help="Direct the edges along a random order of the nodes."),
    ]


def schema_options() -> list[click.Parameter]:
    option = partial(SectionOption, "Graph")
    return [
        option("--schema", metavar="FILE", help="A schema file, or one that `graphgen schemas` lists."),
        option("--scale-factor", default="1", metavar="F", help="Multiplies the schema's counts."),
    ]


def seed_option() -> click.Parameter:
    meaning = "Fixes the graph. Default: drawn and shown."
    return SectionOption("Graph", "-s", "--seed", type=CountType(), metavar="N", help=meaning)


def decoration_options() -> list[click.Parameter]:
    option = partial(SectionOption, "Graph")
    return [
        option(
            "--label",
            "labels",
            multiple=True,
            default=[DEFAULT_LABEL],
            metavar="LABEL",
            help=f"Node label; repeatable. Default: {DEFAULT_LABEL}.",
        ),
        option(
            "--type",
            default=DEFAULT_TYPE,
            metavar="TYPE",
            help=f"Relationship type. Default: {DEFAULT_TYPE}.",
        ),
        *(
            option(
                f"--{owner}-property",
                f"{owner}_properties",
                multiple=True,
                metavar="NAME=GENERATOR",
                help=f"Such as '{example}'; repeatable.",
            )
            for owner, example in (("node", "age=integer(18, 90)"), ("edge", "weight=uniform(0, 1)"))
        ),
    ]


def file_options() -> list[click.Parameter]:
    return [
        SectionOption(
            "File", "-o", "--output", metavar="PATH", help="Default: - for stdout. .gz compresses."
        ),
        SectionOption(
            "File", "--format", metavar="NAME", help=f"{', '.join(FORMATS)}. Default: by extension."
        ),
        SectionOption("File", "--csv-safe", is_flag=True, help="Put ' before text that reads as a formula."),
        SectionOption("File", "--part", metavar="I/N", help="Write only the I-th of N shares."),
        SectionOption(
            "File", "--scheduler", metavar="ADDRESS", help="Write all parts on a Dask cluster, or `local`."
        ),
        SectionOption("File", "--parts", type=CountType(), metavar="N", help="How many, for --scheduler."),
    ]


def connection_options() -> list[click.Parameter]:
    option = partial(SectionOption, "Neo4j")
    return [
        option("-b", "--uri", "--dburl", "uri", metavar="URI", help="The server; `local` is graphgen's own."),
        option("--load", is_flag=True, help="Use the server in NEO4J_URI."),
        *credential_options(),
    ]


def credential_options() -> list[click.Parameter]:
    option = partial(SectionOption, "Neo4j")
    return [
        option("-u", "--user", metavar="NAME", help="Default: NEO4J_USERNAME, else neo4j."),
        option("--password", metavar="TEXT", help="Default: NEO4J_PASSWORD, else a prompt."),
        option("--database", metavar="NAME", help="Default: NEO4J_DATABASE, else the user's home database."),
        option("--env-file", metavar="FILE", help="Read the NEO4J_* variables from this file."),
        option(
            "--wait", type=SecondsType(), default=0, metavar="SECONDS", help="Wait for a starting server."
        ),
    ]


def dataset_option() -> click.Parameter:
    return SectionOption("Neo4j", "--dataset", metavar="NAME", help="The name of the load. Default: default.")


def removal_options() -> list[click.Parameter]:
    return [
        SectionOption(
            "Neo4j", "--force", is_flag=True, help="Remove others' relationships to the dataset too."
        ),
        SectionOption("Neo4j", "--batch-size", type=CountType(), metavar="N", help="Rows in a transaction."),
    ]


def load_options() -> list[click.Parameter]:
    return [
        dataset_option(),
        SectionOption("Neo4j", "--replace", is_flag=True, help="Remove the dataset first."),
        SectionOption("Neo4j", "--bare", is_flag=True, help="Leave only the graph; a rerun adds it again."),
        *removal_options(),
    ]


def report_options() -> list[click.Parameter]:
    return [
        click.Option(["--json", "as_json"], is_flag=True, help="Print the result on stdout as JSON."),
        click.Option(["-q", "--quiet"], is_flag=True, help="Show only warnings and errors."),
    ]


def run_options() -> list[click.Parameter]:
    return [
        click.Option(
            ["--workers"],
            type=CountType(),
            metavar="N",
            help="Threads or processes. Default: the processors.",
        ),
        *report_options(),
    ]


def take(values: dict[str, Any], options: Sequence[click.Parameter]) -> dict[str, Any]:
    """The values of these options."""
    return {option.name: values[option.name] for option in options if option.name}


def first_given(ctx: click.Context, options: Sequence[click.Parameter]) -> str | None:
    """The name of one of these options that the user typed."""
    for option in options:
        if ctx.get_parameter_source(option.name or "") is click.core.ParameterSource.COMMANDLINE:
            return next((name for name in option.opts if name[2:] == option.name), option.opts[0])
    return None
