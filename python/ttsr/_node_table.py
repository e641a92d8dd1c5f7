"""Joins a table of nodes to a network."""

import csv
import os
import re
from collections.abc import Mapping
from typing import Any

from ._columns import Columns, is_arrow, of_arrow
from ._frames import with_whole_ids
from ._native import Annotations, Network
from ._reading import flags, is_a, warn


def join(table: Any, network: Network, columns: dict[str, Any], reading: dict[str, Any]) -> Annotations:
    """``columns`` has the flags that name a column, and ``reading`` those for a file."""
    if isinstance(table, str | os.PathLike):
        joined = Annotations.from_path(table, network, flags({**columns, **reading}))
        warn(joined.notes())
    else:
        text, labels = _as_text(table)
        titles = {
            flag: _title(label) if label in labels else label for flag, label in columns.items() if label is not None
        }
        joined = Annotations.from_text(text, network, flags(titles))
        # The text may have the index in front, so its positions are not the user's.
        warn(re.sub(r"column \d+ \((.*)\)", r"\1", note).replace("column 1;", "the index;") for note in joined.notes())
    return joined


def _as_text(table: Any) -> tuple[str, list[Any]]:
    if is_a(table, "pandas", "Series"):
        return _as_text(table.to_frame("class" if table.name is None else table.name))
    if is_a(table, "pandas", "DataFrame"):
        # The index may be the key. Without a name, the reader takes it only if no column could be.
        if table.index.name in table.columns:
            table = table.rename_axis(index=None)
        return with_whole_ids(table).rename(columns=_title).to_csv(quoting=csv.QUOTE_NONNUMERIC), list(table.columns)
    if is_arrow(table):
        columns = of_arrow(table)
    elif isinstance(table, Mapping):
        columns = Columns(["node", "class"], [list(table), list(table.values())])
    else:
        raise TypeError(f"node_table must be a path, a data frame or a dictionary, not {type(table).__name__}")
    return Columns([_title(label) for label in columns.labels], columns.cells).to_csv(), columns.labels


def _title(label: Any) -> str:
    """A header of numbers would pass for a row."""
    return label if isinstance(label, str) and not label.isdigit() else f"column {label}"
