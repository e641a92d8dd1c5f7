"""Takes pairs that are to be scored."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ._columns import is_arrow, of_arrow


def names_of_pairs(pairs: Any, source: Hashable | None = None, target: Hashable | None = None) -> list[list[str]]:
    """Of a data frame, the columns that are given or else so named, or its only two."""
    if is_arrow(pairs) and not hasattr(pairs, "iloc"):
        columns = of_arrow(pairs)
        ends = _ends(columns.labels, source, target)
        pairs = zip(*(columns.cells[columns.labels.index(label)] for label in ends), strict=True)
    elif labels := _labels(pairs):
        pairs = zip(*(pairs[label].tolist() for label in _ends(labels, source, target)), strict=True)
    names = [[pair] if isinstance(pair, str) else [str(end) for end in pair] for pair in pairs]
    if odd := next((pair for pair in names if len(pair) != 2), None):
        raise ValueError(f"each pair must be a source and a target, not {odd}")
    return names


def _labels(pairs: Any) -> list[Any]:
    """Of a pandas frame or a structured array."""
    return list(pairs.dtype.names or []) if isinstance(pairs, np.ndarray) else list(getattr(pairs, "columns", []))


def _ends(labels: list[Any], source: Hashable | None, target: Hashable | None) -> list[Any]:
    by_name = {str(label).lower(): label for label in labels}
    usual = [["source", "target"], ["from", "to"], ["src", "dst"], ["sender", "receiver"]]
    named = ([by_name[end] for end in ends] for ends in usual if set(ends) <= by_name.keys())
    ends = next(named, labels) if source is None and target is None else [source, target]
    if len(ends) != 2 or any(end not in labels for end in ends):
        raise ValueError(f"pass source and target with two of the columns {labels}")
    return ends
