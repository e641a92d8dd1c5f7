"""Takes the columns out of Polars and Arrow tables, lists of rows, and arrays."""

import csv
import importlib
import io
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import numpy as np

from ._reading import is_a


@dataclass
class Columns:
    # Where the columns have no names, their positions from 1, as the notes count them.
    labels: list[Any]
    cells: list[list[Any]]

    @property
    def has_names(self) -> bool:
        return self.labels != _positions(len(self.labels))

    def to_csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        if self.has_names:
            writer.writerow(map(str, self.labels))
        writer.writerows(zip(*(map(as_written, cells) for cells in self.cells), strict=True))
        return text.getvalue()


def is_list(cell: Any) -> bool:
    """A tuple or a frozen set may be one node."""
    return isinstance(cell, list | set | np.ndarray)


def items_of(cell: Any) -> list[Any]:
    """The nodes that a cell names."""
    if not is_list(cell):
        return [cell]
    items = _as_python(cell) if isinstance(cell, np.ndarray) else cell
    return [item for item in items if item is not None and not is_missing(item)]


def as_written(cell: Any) -> Any:
    return json.dumps([str(item) for item in items_of(cell)], ensure_ascii=False) if is_list(cell) else cell


def is_arrow(table: Any) -> bool:
    """Whether :func:`of_arrow` takes it. A pandas frame may pass too."""
    is_polars = is_a(table, "polars", "DataFrame") or is_a(table, "polars", "LazyFrame")
    return is_polars or is_a(table, "pyarrow", "Table") or hasattr(table, "__arrow_c_stream__")


def of_arrow(table: Any) -> Columns:
    """Of a Polars or PyArrow table, or whatever one of those libraries can read by the Arrow interface."""
    if is_a(table, "polars", "LazyFrame"):
        return of_arrow(table.collect())
    if is_a(table, "polars", "DataFrame"):
        return _with_gaps(table.columns, [column.to_list() for column in table.get_columns()])
    if is_a(table, "pyarrow", "Table"):
        return _with_gaps(table.column_names, [column.to_pylist() for column in table.columns])
    for library, maker in (("pyarrow", "table"), ("polars", "DataFrame")):
        if find_spec(library):
            return of_arrow(getattr(importlib.import_module(library), maker)(table))
    raise TypeError(f"reading a {type(table).__name__} needs pyarrow or polars; install either")


def of_array(array: Any) -> Columns:
    """Of a structured array, or one with a row for each edge."""
    array = np.asarray(array)
    labels = list(array.dtype.names or _positions(array.shape[1]))
    columns = [array[label] for label in labels] if array.dtype.names else list(array.T)
    return _with_gaps(labels, [_as_python(column) for column in columns])


def of_rows(rows: Iterable[Any]) -> Columns:
    """Rows are tuples, named tuples, dictionaries, or two nodes and a dictionary as NetworkX lists them."""
    listed = [_flat(row) for row in rows]
    if not listed:
        raise ValueError("the list has no edges")
    if all(isinstance(row, Mapping) for row in listed):
        labels = list(dict.fromkeys(label for row in listed for label in row))
        return _with_gaps(labels, [[row.get(label) for row in listed] for label in labels])
    for place, row in enumerate(listed):
        if not isinstance(row, tuple | list | np.ndarray) or len(row) < 2:
            raise ValueError(f"each edge must be a tuple with a source and a target, but item {place} is {row!r}")
        if len(row) != len(listed[0]):
            raise ValueError(f"item {place} has {len(row)} values, but the first has {len(listed[0])}: {row!r}")
    return _with_gaps(list(getattr(listed[0], "_fields", _positions(len(listed[0])))), zip(*listed, strict=True))


def _positions(count: int) -> list[int]:
    return list(range(1, count + 1))


def _flat(row: Any) -> Any:
    if isinstance(row, tuple | list) and len(row) == 3 and isinstance(row[2], Mapping):
        ends = {"source": row[0], "target": row[1]}
        return {**ends, "weight": 1, **row[2], **ends}
    return row


def _as_python(column: Any) -> list[Any]:
    """In an array of floats, the ids are floats too."""
    if column.dtype.kind == "f":
        return [int(cell) if cell.is_integer() and abs(cell) < 2**53 else cell for cell in column.tolist()]
    return list((column.astype("datetime64[s]") if column.dtype.kind == "M" else column).tolist())


def _with_gaps(labels: list[Any], cells: Iterable[Iterable[Any]]) -> Columns:
    return Columns(list(labels), [[None if is_missing(cell) else cell for cell in column] for column in cells])


def is_missing(cell: Any) -> bool:
    return math.isnan(cell) if isinstance(cell, float) else type(cell).__name__ in ("NAType", "NaTType")
