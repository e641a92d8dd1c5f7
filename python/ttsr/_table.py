import html
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

_ROWS_SHOWN = 20
_NODE_COLUMNS = ("node", "source", "target")


class Table(np.ndarray[Any, np.dtype[np.void]]):
    """A NumPy structured array: ``table["score"]`` is a column, and ``table[0]`` a row.

    Its methods make a data frame of it, and printed or in a notebook it shows its first rows.
    """

    def to_pandas(self) -> Any:
        """A ``pandas.DataFrame``."""
        import pandas

        return pandas.DataFrame(self._columns()).infer_objects()

    def to_polars(self) -> Any:
        """A ``polars.DataFrame``, with null for NaN. Nodes that are not all text or all numbers become text."""
        import polars

        return polars.DataFrame(self._uniform_columns(), nan_to_null=True)

    def to_arrow(self) -> Any:
        """A ``pyarrow.Table``, with null for NaN. Nodes that are not all text or all numbers become text."""
        import pyarrow

        columns = self._uniform_columns()
        return pyarrow.table({name: pyarrow.array(cells, from_pandas=True) for name, cells in columns.items()})

    def __getitem__(self, key: Any) -> Any:
        part = super().__getitem__(key)
        return np.asarray(part) if isinstance(part, Table) and part.dtype.names is None else part

    def _columns(self) -> dict[str, Any]:
        return {name: np.ascontiguousarray(self[name]) for name in self.dtype.names or ()}

    def _uniform_columns(self) -> dict[str, Any]:
        return {name: _uniform(cells) if cells.dtype == object else cells for name, cells in self._columns().items()}

    def __str__(self) -> str:
        if self.dtype.names is None or self.ndim != 1:
            return str(np.asarray(self))
        rows = [self.dtype.names, *([*map(_text, row)] for row in self[:_ROWS_SHOWN].tolist())]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
        return "\n".join([*lines, self._rest()]).rstrip()

    def _rest(self) -> str:
        return f"The first {_ROWS_SHOWN} of {len(self):,} rows" if len(self) > _ROWS_SHOWN else ""

    def _repr_html_(self) -> str:
        head = "".join(f"<th>{name}</th>" for name in self.dtype.names or ())
        rows = "".join(f"<tr>{''.join(map(_html_cell, row))}</tr>" for row in self[:_ROWS_SHOWN].tolist())
        # These classes keep a notebook from reading names as formulas.
        return f'<table class="tex2jax_ignore mathjax_ignore"><tr>{head}</tr>{rows}</table>{self._rest()}'


def from_native(columns: list[tuple[str, str, list[str] | bytes]], nodes: Mapping[str, Hashable]) -> Table:
    """``nodes`` has the user's own node for each name."""
    arrays = {}
    for column, kind, values in columns:
        if isinstance(values, bytes):
            arrays[column] = np.frombuffer(values, kind)
        else:
            own = nodes if column in _NODE_COLUMNS else {}
            arrays[column] = np.fromiter((own.get(name, name) for name in values), object, len(values))
    table = np.empty(len(arrays[columns[0][0]]), [(column, kind) for column, kind, _ in columns])
    for column, array in arrays.items():
        table[column] = array
    return table.view(Table)


def _uniform(cells: Any) -> Any:
    if len(cells) and all(isinstance(cell, int | float | np.number) for cell in cells):
        return np.array(cells.tolist())
    return [str(cell) for cell in cells] if len(cells) else np.array([], str)


def _text(cell: Any) -> str:
    text = str(round(cell, 4) if isinstance(cell, float) else cell)
    return text if text.isprintable() else repr(text)


def _html_cell(cell: Any) -> str:
    return f"<td>{html.escape(_text(cell))}</td>"
