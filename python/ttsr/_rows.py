"""Reads a table of edges that is in memory. As text, it goes by the very rules that a file does."""

import json
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any

from ._columns import Columns, is_list, items_of
from ._native import Network
from ._reading import Input, by_name, flags

AS_WRITTEN = {"separator": "comma", "comments": "never", "no_formula_guard": True}
COLUMN_FLAGS = {"source", "target", "weight", "sign", "kind", "time", "until"}


def from_text(
    text: str, labels: list[Any], cells_at: Callable[[int], list[Any]], given: dict[str, Any], threads: int
) -> Input:
    """``cells_at`` gives the user's own values in a column, with None for a gap."""
    # A table marks its missing values itself, so every word is a name.
    fixed = {**AS_WRITTEN, "missing": ""}
    # Where the table has lists, those alone are split.
    if '"[' in text and any(is_list(cell) for place in range(len(labels)) for cell in cells_at(place)):
        fixed["split"] = "brackets"
    network = Network.from_text(text, "data frame", flags({**fixed, **_by_place(given, labels)}), threads)
    reading = json.loads(network.reading())
    if reading["format"] != "edges":
        return Input(network)
    rows = zip(*(cells_at(column - 1) for column in reading["columns"][:2]), strict=True)
    whole = (pair for pair in rows if pair[0] is not None and pair[1] is not None)
    in_order = dict.fromkeys((type(node), node) for pair in whole for cell in pair for node in items_of(cell))
    return Input(network, by_name(node for _, node in in_order if node != ""))


def from_columns(columns: Columns, given: dict[str, Any], threads: int) -> Input:
    return from_text(
        columns.to_csv(), columns.labels, columns.cells.__getitem__, {"header": columns.has_names, **given}, threads
    )


def from_tuples(columns: Columns, given: dict[str, Any], threads: int) -> Input:
    """Without names, the values are a source, a target and perhaps a weight, unless ``given`` says otherwise."""
    usual: dict[str, Any] = {"format": "edges"}
    if not any(is_list(cell) for cells in columns.cells for cell in cells):
        usual["split"] = "none"
    if not columns.has_names and not {"source", "target"} & given.keys():
        taken = [given[flag] for flag in given.keys() & COLUMN_FLAGS]
        if any(place in (0, 1, 2) for place in taken):
            raise ValueError("values count from 1, and the first two are the ends unless you pass source and target")
        usual |= {"source": 1, "target": 2}
        is_free = len(columns.labels) == 3 and not taken and "unweighted" not in given
        if is_free and _are_numbers(columns.cells[2]):
            usual["weight"] = 3
    return from_columns(columns, {**usual, **given}, threads)


def _are_numbers(cells: Iterable[Any]) -> bool:
    return all(cell is None or (isinstance(cell, Real) and not isinstance(cell, bool)) for cell in cells)


def _by_place(given: dict[str, Any], labels: list[Any]) -> dict[str, Any]:
    """Labels need not be text, so the reader gets the columns' positions."""
    places = {label: place for place, label in reversed(list(enumerate(labels, 1)))}
    chosen = {flag: places.get(given[flag], given[flag]) for flag in given.keys() & COLUMN_FLAGS}
    if isinstance(given.get("where"), Mapping):
        chosen["where"] = {places.get(column, column): wanted for column, wanted in given["where"].items()}
    return {**given, **chosen}
