"""Cut a format's documents down to one part."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from graphgen_cli.graph import Batch, Batches, Ids, NodeBatch, NodeTable, Table, batch_bounds, batch_count
from graphgen_cli.machine import require_memory
from graphgen_cli.parts import Part
from graphgen_cli.randomness.subsets import sorted_distinct
from graphgen_cli.writers.layout import Document, Rows


def part_of(document: Document, part: Part) -> Document:
    """A document's tables are shared out as one run of rows, so its parts follow each other."""
    tables = [section for section in document.sections if isinstance(section, Rows)]
    spans = iter(part.spans([rows.table.batches.count for rows in tables]))
    sections: list[bytes | Rows] = [
        replace(section, table=_share(section.table, next(spans), part.count))
        if isinstance(section, Rows)
        else section
        for section in document.sections
    ]
    if document.bare_nodes is not None:
        own = [section.table for section in sections if isinstance(section, Rows)]
        first_edges = next(
            (i for i, s in enumerate(sections) if isinstance(s, Rows) and not isinstance(s.table, NodeTable)),
            -1,
        )
        sections.insert(first_edges, replace(document.bare_nodes(_other_ends(own)), is_counted=False))
    return replace(document, sections=sections)


def _share(table: Table, span: range, parts: int) -> Table:
    whole: Batches[Any] = table.batches
    first, stop = span.start // parts, batch_count(span.stop, parts) if span else 0

    def cut(task: Callable[[], Batch], index: int) -> Batch:
        batch = task()
        start, end = (
            len(batch) * min(max(bound - index * parts, 0), parts) // parts
            for bound in (span.start, span.stop)
        )
        return batch[start:end]

    def tasks_from(skipped: int) -> Iterator[Callable[[], Any]]:
        # The indices come first, so that no task past the last is prepared.
        indices = range(first + skipped, stop)
        tasks = whole.tasks_from(indices.start) if indices else iter(())
        return (partial(cut, task, index) for index, task in zip(indices, tasks, strict=False))

    batches: Batches[Any] = Batches(max(stop - first, 0), tasks_from, whole.can_skip)
    # Only for progress and estimates: the rows are counted as they are written.
    about = -(-table.count * len(span) // max(whole.count * parts, 1))
    if isinstance(table, NodeTable):
        return replace(table, ids=range(about), batches=batches)
    return replace(table, count=about, exact=False, batches=batches, edges_before=None)


def _other_ends(tables: Sequence[Table]) -> NodeTable:
    """The nodes that a part's edges name and that it does not have. It generates the part once more."""
    edge_tables = [table for table in tables if not isinstance(table, NodeTable)]
    require_memory(48 * sum(table.count for table in edge_tables))
    empty = np.empty(0, np.int64)
    ends = (sorted_distinct(np.concatenate(batch.keys)) for table in edge_tables for batch in table.batches)
    named: Ids = sorted_distinct(np.concatenate([empty, *ends]))
    for nodes in (batch.ids for table in tables if isinstance(table, NodeTable) for batch in table.batches):
        if len(nodes):
            named = np.delete(named, slice(*named.searchsorted([nodes[0], nodes[-1] + 1])))

    def batch(index: int) -> NodeBatch:
        return NodeBatch(named[slice(*batch_bounds(index, len(named)))])

    return NodeTable(range(len(named)), Batches.independent(batch_count(len(named)), batch), labels=())
