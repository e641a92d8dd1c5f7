"""What the readers of all kinds of graph share."""

import inspect
import sys
import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._native import Network


class Note(UserWarning):
    """Something that the command line would print as a note: a guess about a file, or a doubt about a fit."""


@dataclass
class Input:
    network: Network
    # The user's node for each name, in the user's order. Empty when the names are the nodes.
    nodes: dict[str, Hashable] = field(default_factory=dict)


def warn(notes: Iterable[str]) -> None:
    """Each note points to the line that called the package."""
    frame, depth = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    for note in notes:
        warnings.warn(note, Note, stacklevel=depth)


def is_a(value: object, module: str, name: str) -> bool:
    """Whoever holds such a value has imported its module, so none is imported here."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def flags(given: Mapping[str, Any]) -> list[tuple[str, str]]:
    """As the command would get them: a list repeats its flag, and ``where`` may map columns to values."""
    pairs: list[tuple[str, str]] = []
    for name, value in given.items():
        if name == "where" and isinstance(value, Mapping):
            pairs += [(name, f"{column}={one}") for column, wanted in value.items() for one in each(wanted)]
        elif value is not None:
            pairs += [(name, str(one).lower() if isinstance(one, bool) else str(one)) for one in each(value)]
    return pairs


def each(value: Any) -> list[Any]:
    """The items of a list, or else the value alone. A tuple may be one node."""
    return list(value) if isinstance(value, list | set | frozenset | np.ndarray) else [value]


def by_name(nodes: Iterable[Hashable]) -> dict[str, Hashable]:
    names: dict[str, Hashable] = {}
    for node in nodes:
        if str(node) in names or not str(node):
            raise ValueError(f"nodes need distinct names as text, but {node!r} has none or shares it with another")
        names[str(node)] = node
    return names
