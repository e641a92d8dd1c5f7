"""What a result answers to a question."""

import html
import json
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._table import Table


class Answer(dict[str, Any]):
    """What the command gives with ``--json``, as a dictionary. It prints as the command's words do."""

    text = ""

    def __str__(self) -> str:
        return self.text.rstrip()

    __repr__ = __str__

    def _repr_html_(self) -> str:
        # These classes keep a notebook from reading names as formulas.
        return f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(self.text)}</pre>'


def from_native(native: tuple[str, str], nodes: Mapping[str, Hashable]) -> Answer:
    """``nodes`` has the user's own node for each name."""

    def with_own_node(entry: dict[str, Any]) -> dict[str, Any]:
        return entry | {"node": nodes.get(entry["node"], entry["node"])} if "node" in entry else entry

    answer = Answer(json.loads(native[1], object_hook=with_own_node))
    answer.text = native[0]
    return answer


class Classification:
    """What :meth:`Result.classify` gives. It prints as the notes of ``ttsr classify``.

    Attributes:
        table: A row for each node, in the order of ``Result.nodes``: ``node``, ``class``, ``confidence`` and ``known``.
        summary: The ``accuracy`` under cross-validation, the ``commonest_accuracy``, and the ``suspects``.
    """

    def __init__(self, table: Table, summary: Answer, own_classes: Mapping[str, Any]) -> None:
        """``own_classes`` has the user's own class for each text, as far as that is known."""
        table["class"] = np.fromiter((own_classes.get(name, name) for name in table["class"]), object, len(table))
        for suspect in summary["suspects"]:
            suspect |= {key: own_classes.get(suspect[key], suspect[key]) for key in ("class", "suggested")}
        self.table, self.summary = table, summary

    @property
    def classes(self) -> NDArray[np.object_]:
        """Each node's class."""
        return np.array(self.table["class"], object)

    def to_pandas(self) -> Any:
        """The table as a ``pandas.DataFrame``."""
        return self.table.to_pandas()

    def __repr__(self) -> str:
        return str(self.summary)
