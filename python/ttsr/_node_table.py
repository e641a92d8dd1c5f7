"""Joins a table of nodes to a network."""

import csv
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._columns import Columns, is_arrow, is_missing, of_arrow
from ._frames import with_whole_ids
from ._native import Annotations, Joined, Labels, Network
from ._reading import flags, is_a, warn


@dataclass
class NodeTable:
    joined: Joined
    # The column labels of a table in memory.
    labels: list[Any]

    @classmethod
    def read(cls, table: Any, network: Network, keyword: str, reading: Mapping[str, Any]) -> "NodeTable":
        """``keyword`` is the one that it was passed by, and ``reading`` has the flags that start with ``node_``."""
        if unknown := reading.keys() - {"node_key", "node_encoding", "node_sheet"}:
            raise TypeError(f"unexpected keyword {min(unknown)!r}")
        if isinstance(table, str | os.PathLike):
            joined = Joined.from_path(table, network, flags(reading))
            warn(joined.notes())
            return cls(joined, [])
        text, labels = _as_text(table, keyword)
        joined = Joined.from_text(text, keyword, network, flags({"node_key": _column(reading.get("node_key"), labels)}))
        # The text may have the index in front, so its positions are not the user's.
        warn(re.sub(r"column \d+ \((.*)\)", r"\1", note).replace("column 1;", "the index;") for note in joined.notes())
        return cls(joined, labels)

    @classmethod
    def of_labels(cls, labels: Any, network: Network, keyword: str, reading: Mapping[str, Any]) -> "NodeTable":
        """The keys of a dictionary and the index of a series need no guessing."""
        if isinstance(labels, Mapping) or is_a(labels, "pandas", "Series"):
            return cls.read(known_labels(labels), network, keyword, {**reading, "node_key": "node"})
        return cls.read(labels, network, keyword, reading)

    def annotations(self, name_column: Any, group_by: Any) -> Annotations:
        annotations, notes = self.joined.annotations(_column(name_column, self.labels), _column(group_by, self.labels))
        warn(notes)
        return annotations

    def classes(self, column: Any) -> Labels:
        labels, notes = self.joined.classes(_column(column, self.labels))
        warn(notes)
        return labels

    def roles(self, column: Any) -> Labels:
        labels, notes = self.joined.roles(_column(column, self.labels))
        warn(notes)
        return labels


def keyed(labels: Any, nodes: Sequence[Any]) -> Any:
    """A list or an array of labels as a dictionary. Anything else is left as it is."""
    if not isinstance(labels, list | tuple | np.ndarray) or (isinstance(labels, np.ndarray) and labels.dtype.names):
        return labels
    if len(labels) != len(nodes) or np.ndim(labels[0]) > 0:
        raise ValueError(
            f"a list of labels needs one for each of the {len(nodes)} nodes, in their order, with None where it is"
            " not known; or pass a dictionary from nodes to labels"
        )
    return dict(zip(nodes, labels, strict=True))


def known_labels(labels: Any) -> dict[Any, Any]:
    """Of a dictionary or a series, without the missing ones."""
    items = (labels if isinstance(labels, Mapping) else labels.dropna()).items()
    plain = ((node, label.item() if isinstance(label, np.generic) else label) for node, label in items)
    known = {node: label for node, label in plain if label is not None and not is_missing(label)}
    if not known:
        raise ValueError("too few labels: no node has one")
    return known


def _as_text(table: Any, keyword: str) -> tuple[str, list[Any]]:
    if is_a(table, "pandas", "Series"):
        return _as_text(table.to_frame("class" if table.name is None else table.name), keyword)
    if is_a(table, "pandas", "DataFrame"):
        # The index may be the key. Without a name, the reader takes it only if no column could be.
        if table.index.name in table.columns:
            table = table.rename_axis(index=None)
        return with_whole_ids(table).rename(columns=_title).to_csv(quoting=csv.QUOTE_NONNUMERIC), list(table.columns)
    if is_arrow(table):
        columns = of_arrow(table)
    elif isinstance(table, np.ndarray) and table.dtype.names:
        columns = Columns(list(table.dtype.names), [table[name].tolist() for name in table.dtype.names])
    elif isinstance(table, Mapping):
        columns = Columns(["node", "class"], [list(table), list(table.values())])
    else:
        raise TypeError(f"{keyword} must be a path, a data frame or a dictionary, not {type(table).__name__}")
    return Columns([_title(label) for label in columns.labels], columns.cells).to_csv(), columns.labels


def _column(label: Any, labels: list[Any]) -> str | None:
    """As the reader knows it."""
    return None if label is None else _title(label) if label in labels else str(label)


def _title(label: Any) -> str:
    """A header of numbers would pass for a row."""
    return label if isinstance(label, str) and not label.isdigit() else f"column {label}"
