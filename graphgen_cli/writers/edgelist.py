"""`u v` on each line, then the edge's properties."""

import numpy as np

from graphgen_cli.columns import Bytes, Texts, concatenate
from graphgen_cli.graph import EdgeBatch, EdgeTable, Graph
from graphgen_cli.text_rows import join_rows
from graphgen_cli.writers.escaping import CONTROLS, Characters, json_strings
from graphgen_cli.writers.layout import Document, Format, Rows, all_columns, node_omissions
from graphgen_cli.writers.values import IdText, Style, separated

_STYLE = Style(json_strings, missing=b"null", empty_list=b'""')
# With these, an id would read as several fields or as a comment.
_SEPARATORS, _COMMENT_MARKS = Characters(f'{CONTROLS} ",;|#'), Characters("%/")


def _file(graph: Graph) -> list[Document]:
    ids, columns = IdText(graph, _quoted_if_needed), all_columns(graph.edge_tables)

    def rows(table: EdgeTable) -> Rows:
        def lines(batch: EdgeBatch) -> Bytes:
            properties = separated(b" ", batch.properties, {**columns, **table.columns}, _STYLE)
            return join_rows([ids(batch.sources), b" ", ids(batch.targets), *properties, b"\n"], len(batch))

        return Rows(table, lines)

    return [Document("", [rows(table) for table in graph.edge_tables])]


def _quoted_if_needed(ids: Texts) -> Texts:
    awkward = np.flatnonzero(_SEPARATORS.within(ids) | _COMMENT_MARKS.at_start(ids) | (ids.lengths == 0))
    if not len(awkward):
        return ids
    rows = np.arange(len(ids))
    rows[awkward] = len(ids) + np.arange(len(awkward))
    mixed = concatenate([ids, json_strings(ids[awkward])])[rows]
    assert isinstance(mixed, Texts)
    return mixed


def _omissions(graph: Graph) -> list[str]:
    return node_omissions(graph) + (["relationship types"] if graph.has_chosen_types else [])


FORMAT = Format("edgelist", file=_file, omissions=_omissions)
