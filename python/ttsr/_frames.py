"""Reads a pandas frame, as a table of edges or as a matrix."""

import csv
import json
from typing import Any

import numpy as np

from ._arrays import from_matrix
from ._columns import as_written, is_list
from ._native import Network
from ._reading import Input, flags
from ._rows import AS_WRITTEN, from_text

# A square frame with no names of its own is a matrix from this width on.
_CLEARLY_WIDE = 5


def from_frame(frame: Any, given: dict[str, Any], threads: int) -> Input:
    if frame.columns.nlevels > 1 and all(len(set(level)) == 1 for level in list(zip(*frame.columns, strict=True))[:-1]):
        frame = frame.set_axis(frame.columns.get_level_values(-1), axis=1)
    is_said_to_be_edges = (
        bool({"source", "target", "sign", "kind", "time"} & given.keys()) or given.get("format") == "edges"
    )
    if not is_said_to_be_edges and frame.index.nlevels == 1 and (matrix := _as_matrix(frame, given, threads)):
        return matrix
    # A groupby leaves the ends in the index.
    if frame.index.nlevels > 1 and not set(frame.index.names) & set(frame.columns):
        is_asked_for = any(name in (given.get("source"), given.get("target")) for name in frame.index.names if name)
        if is_asked_for or (not is_said_to_be_edges and _has_only_numbers(frame) and frame.shape[1] == 1):
            frame = frame.reset_index()
    return _from_rows(frame, given, threads)


def _as_matrix(frame: Any, given: dict[str, Any], threads: int) -> Input | None:
    """None if the frame is a table of edges."""
    labels = list(frame.columns)
    is_square = len(frame) == len(labels) and set(frame.index) == set(labels)
    if is_square and "format" not in given and (labels != list(range(len(labels))) or len(labels) >= _CLEARLY_WIDE):
        cells = frame[frame.index].fillna(0).to_numpy()
        if not _may_have_totals(cells):
            return from_matrix(cells, frame.index, given, threads)
        given = {"format": "matrix", **given}
    elif "format" not in given and (not _has_only_numbers(frame) or Network.name_the_ends(list(map(str, labels)))):
        return None
    elif frame.columns.name is not None and frame.index.name is not None:
        given = {"format": "matrix", **given}
    elif frame.index.dtype.kind in "iu" and "format" not in given:
        return None
    text = frame.astype(float).to_csv(quoting=csv.QUOTE_NONNUMERIC)
    try:
        network = Network.from_text(text, "data frame", flags({**AS_WRITTEN, "header": True, **given}), threads)
    except ValueError:
        if "format" in given:
            raise
        return None
    if json.loads(network.reading())["format"] != "matrix":
        return None
    return Input(network, {str(node): node for node in [*frame.index, *labels]})


def _has_only_numbers(frame: Any) -> bool:
    return all(dtype.kind in "biuf" for dtype in frame.infer_objects().dtypes)


def _may_have_totals(cells: Any) -> bool:
    return cells.dtype.kind in "iuf" and len(cells) > 1 and bool(np.allclose(cells[-1], cells[:-1].sum(axis=0)))


def _from_rows(frame: Any, given: dict[str, Any], threads: int) -> Input:
    labels, frame = list(frame.columns), with_whole_ids(frame)
    has_names = labels != list(range(len(labels)))
    written, usual = frame.copy(deep=False), {"format": "edges", "header": has_names, **_order_of_times(frame, given)}
    for place, (_, column) in enumerate(frame.items()):
        if column.dtype.kind == "O" and any(map(is_list, cells := column.tolist())):
            written.isetitem(place, [as_written(cell) for cell in cells])
    text = written.to_csv(index=False, header=has_names, quoting=csv.QUOTE_NONNUMERIC)

    def cells_at(place: int) -> list[Any]:
        column = frame.iloc[:, place].astype(object)
        return list(column.where(column.notna(), None).tolist())

    return from_text(text, labels, cells_at, {**usual, **given}, threads)


def _order_of_times(frame: Any, given: dict[str, Any]) -> dict[str, str]:
    """An ordered categorical column of words knows the order of its labels."""
    time = given.get("time")
    kind = frame[time].dtype if isinstance(time, str) and list(frame.columns).count(time) == 1 else None
    labels = list(kind.categories) if kind is not None and getattr(kind, "ordered", False) else []
    can_be_listed = all(isinstance(label, str) and not set(",%") & set(label) for label in labels)
    return {"time_format": ",".join(labels)} if len(labels) > 1 and can_be_listed and "slices" not in given else {}


def with_whole_ids(frame: Any) -> Any:
    """One missing value turns a column of whole numbers into floats. This turns them back."""
    frame = frame.copy(deep=False)
    for place, (_, column) in enumerate(list(frame.items())):
        filled = column.dropna()
        is_widened = column.dtype.kind == "f" and len(filled) < len(column) and (filled.abs() < 2**53).all()
        if is_widened and (filled % 1 == 0).all():
            frame.isetitem(place, column.astype("Int64"))
    return frame
