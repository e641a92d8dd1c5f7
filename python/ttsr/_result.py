import html
import json
import tempfile
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args

import numpy as np
from numpy.typing import NDArray

from . import _answers, _attributes
from ._answers import Answer, Classification
from ._inputs import read
from ._native import Detection, Predictor
from ._node_table import NodeTable, keyed, known_labels
from ._pairs import names_of_pairs
from ._progress import Show, showing
from ._reading import flags, is_a, warn
from ._table import Table, from_native

TableName = Literal["nodes", "edges", "pathways", "groups", "hierarchy", "kinds", "timeline", "slices", "rows"]
Graph = TypeVar("Graph")
_SIDES = ("sender", "receiver")


class Result:
    """The roles of a network, from :func:`detect` or :func:`load`.

    Roles count from 1, as in the command's files; a node without edges has role 0. Arrays follow
    ``nodes``. Each :class:`Table` has the columns of one of the command's CSV files, and
    :meth:`to_pandas` gives it as a data frame. :mod:`ttsr.plot` draws figures. Printed, a result is the
    command's summary, and in a notebook it shows as its report.
    """

    def __init__(self, detection: Detection, nodes: Mapping[str, Hashable], progress: bool | Show = True) -> None:
        self._detection = detection
        self._nodes = nodes
        self._progress = progress

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What ``summary.json`` holds: counts, scores, options, solvers and candidates."""
        return dict(json.loads(self._detection.summary()))

    @property
    def k(self) -> tuple[int, int]:
        """The numbers of sender and receiver roles."""
        return self.summary["k_out"], self.summary["k_in"]

    @property
    def nodes(self) -> list[Any]:
        """The graph's own nodes in its own order; for a file, the names as in ``nodes.csv``."""
        return list(self.node_table["node"])

    @property
    def sender_roles(self) -> NDArray[np.int64]:
        """Each node's sender role."""
        return np.array(self.node_table["sender_role"], np.int64)

    @property
    def receiver_roles(self) -> NDArray[np.int64]:
        """Each node's receiver role."""
        return np.array(self.node_table["receiver_role"], np.int64)

    @property
    def sender_groups(self) -> NDArray[np.int64]:
        """Each node's sender group in the overview, which has at most 12 a side."""
        return np.array(self.node_table["sender_group"], np.int64)

    @property
    def receiver_groups(self) -> NDArray[np.int64]:
        """Each node's receiver group in the overview."""
        return np.array(self.node_table["receiver_group"], np.int64)

    @cached_property
    def levels(self) -> list[tuple[NDArray[np.int64], NDArray[np.int64]]]:
        """Each node's sender group and receiver group at every level. Level 0 has the roles."""
        table = self.hierarchy_table

        def groups(side: str, level: int) -> NDArray[np.int64]:
            of_roles = table["group"][(table["side"] == side) & (table["level"] == level)]
            return np.array(np.r_[0, of_roles][self.node_table[f"{side}_role"]], np.int64)

        above = range(1, len(self.summary["levels"]) + 1)
        return [
            (self.sender_roles, self.receiver_roles),
            *((groups("sender", at), groups("receiver", at)) for at in above),
        ]

    @property
    def sender_confidence(self) -> NDArray[np.float64]:
        """The chance that each sender role is right; NaN where there is none."""
        return np.array(self.node_table["sender_confidence"], np.float64)

    @property
    def receiver_confidence(self) -> NDArray[np.float64]:
        """The chance that each receiver role is right; NaN where there is none."""
        return np.array(self.node_table["receiver_confidence"], np.float64)

    @cached_property
    def node_table(self) -> Table:
        """A row for each node, in the order of ``nodes``."""
        return self._in_order(self._detection.nodes())

    def _in_order(self, columns: list[tuple[str, str, list[str] | bytes]]) -> Table:
        return from_native(columns, self._nodes).take(self._order_of(columns[0][2])).view(Table)

    def _order_of(self, names: Iterable[object]) -> NDArray[np.intp]:
        place = {name: at for at, name in enumerate(self._nodes)}
        return np.argsort([place.get(str(name), len(place)) for name in names], kind="stable")

    @cached_property
    def _display_names(self) -> NDArray[np.object_]:
        """As the node table or else the input has them, in the order of ``nodes``."""
        names, shown = zip(*self._detection.display_names(), strict=True)
        return np.array(shown, object)[self._order_of(names)]

    @cached_property
    def edge_table(self) -> Table:
        """A row for each distinct pair, with its weight, roles and type."""
        return from_native(self._detection.edges(), self._nodes)

    @cached_property
    def pathway_table(self) -> Table:
        """A row for each pair of roles, strongest first."""
        return from_native(self._detection.pathways(), {})

    @cached_property
    def hierarchy_table(self) -> Table:
        """A row for each side, role and level above the roles, with the role's group there."""
        return from_native(self._detection.hierarchy(), {})

    @cached_property
    def kind_table(self) -> Table:
        """A row for each pair of roles and each sign or kind; none unless the edges have those."""
        return from_native(self._detection.kinds(), {})

    @cached_property
    def timeline_table(self) -> Table:
        """A row for each node in each slice in which it has an edge, with its roles; none without ``time``."""
        return from_native(self._detection.timeline(), self._nodes)

    @cached_property
    def slice_table(self) -> Table:
        """A row for each slice of time, with how much the network changed; none without ``time``."""
        return from_native(self._detection.slices(), {})

    @cached_property
    def row_table(self) -> Table:
        """A row for each pair, slice and kind, with its signed weight; none without kinds or times."""
        return from_native(self._detection.rows(), self._nodes)

    def groups(self, level: int | None = None) -> Table:
        """A row for each side and group of a level: its nodes, weight, commonest class and typical members.

        Its ``id`` and ``label`` are those of the summary, and in the overview ``confidence`` says how far independent
        searches found the same group. Level 0 has the roles, and by default the level is the overview.

        Raises:
            ValueError: If there is no such level.
        """
        level = self.summary["overview_level"] if level is None else _count("level", level)
        return from_native(self._detection.groups(level), {})

    def to_pandas(self, table: TableName = "nodes") -> Any:
        """One of the tables as a ``pandas.DataFrame``; by default, each node with its roles."""
        return self._named(table).to_pandas()

    def to_polars(self, table: TableName = "nodes") -> Any:
        """One of the tables as a ``polars.DataFrame``."""
        return self._named(table).to_polars()

    def _named(self, name: TableName) -> Table:
        if name not in get_args(TableName):
            raise ValueError(f"there is no table {name!r}; the tables are {', '.join(get_args(TableName))}")
        table: Table = self.groups() if name == "groups" else getattr(self, f"{name.removesuffix('s')}_table")
        return table

    def annotate(self, graph: Graph) -> Graph:
        """Writes the roles onto a NetworkX or igraph graph, in place, and returns it.

        Nodes get ``sender_role``, ``sender_group``, ``sender_confidence``, then ``sender_level_1`` and so on, and the
        same for ``receiver``. Directed edges get ``edge_type``. Nodes are matched by their names as text, and one
        that has no role here gets 0.

        Raises:
            ValueError: If the graph has none of these nodes.
        """
        names = [f"{side}_{part}" for part in ("role", "group", "confidence") for side in _SIDES]
        columns = {name: self.node_table[name] for name in names}
        for level, groups in enumerate(self.levels[1:], 1):
            columns |= {f"{side}_level_{level}": of_side for side, of_side in zip(_SIDES, groups, strict=True)}
        _attributes.write(graph, self.nodes, columns, self.k[1])
        return graph

    def cut(self, k: int | tuple[int, int]) -> "Result":
        """The same fit with ``k`` roles a side, or ``(k_out, k_in)``, merged along its hierarchy.

        Raises:
            ValueError: If ``k`` is below 1, or above the roles of both sides.
        """
        counts = "x".join(map(str, k)) if isinstance(k, tuple | list) else str(k)
        return Result(self._detection.cut(counts), self._nodes, self._progress)

    def assign(self, edges: Any, **reading: Any) -> Table:
        """Roles for the nodes of ``edges`` that have none here, without refitting.

        ``edges`` and ``reading`` are as for :func:`detect`. A node that no path links to the fitted
        network gets role 0.
        """
        given = read(edges, reading, 0, takes_signs=bool(self.summary.get("kinds")))
        return from_native(self._detection.assign(given.network), given.nodes)

    @cached_property
    def _predictor(self) -> Predictor:
        with showing(self._progress) as show:
            return self._detection.predictor(show)

    def predict(self, pairs: Any, **reading: Any) -> Table:
        """A row for each pair, in order, with the chance that it is an edge as its ``score``.

        ``pairs`` is a list or an array of sources and targets, a data frame, or a file. A pair with an
        unknown node gets NaN. A signed fit also gives the chance of a positive sign, and a weighted one the
        ``expected_weight``. The first prediction takes a while, since it averages over further fits.
        """
        if isinstance(pairs, str | PathLike):
            return from_native(self._predictor.score_file(pairs, flags(reading)), self._nodes)
        scores = from_native(self._predictor.score(names_of_pairs(pairs, **reading)), self._nodes)
        if unscored := int(np.isnan(scores["score"]).sum()):
            warn([f"pairs with an unknown node, or of a node with itself, got NaN: there are {unscored}"])
        return scores

    def missing_edges(self, n: int = 20, node: Hashable | None = None, *, unlinked: bool = False) -> Table:
        """The ``n`` likeliest absent edges, of the network or of one ``node``, as :meth:`predict` scores them.

        Those are often the answers to edges that exist, which ``reverse`` marks. With ``unlinked``, only
        pairs that have no edge either way are listed.
        """
        name = None if node is None else str(node)
        return from_native(self._predictor.missing(_count("n", n), name, unlinked), self._nodes)

    def surprising_edges(self, n: int = 20) -> Table:
        """The ``n`` least likely edges that exist, as :meth:`predict` scores them.

        Where nearly all pairs are edges, they are those whose weights are furthest from the expected ones.
        """
        return from_native(self._predictor.surprising(_count("n", n)), self._nodes)

    def held_out(self, seed: int = 0) -> dict[str, Any]:
        """Fits again without a tenth of the edges, and gives the AUC on those and what the roles add to it."""
        with showing(self._progress) as show:
            return dict(json.loads(self._detection.held_out(seed, show)))

    def explain(self, node: Hashable | None = None, *, roles: Sequence[str] | None = None) -> Answer:
        """Why a node has its roles, or with ``roles=("S4", "S5")`` what sets two roles or groups apart.

        For a node, that is whom it deals with beside its role's other members, its runner-up roles, and the edges
        that decide between them. Print the answer for the words.

        Raises:
            ValueError: If there is no such node, role or group.
        """
        if roles is None and node is not None:
            return _answers.from_native(self._detection.explain(str(node)), self._nodes)
        if node is not None or roles is None or isinstance(roles, str) or len(roles) != 2:
            raise ValueError('give a node, or else two roles, as in roles=("S4", "S5")')
        return _answers.from_native(self._detection.contrast(*map(str, roles)), {})

    def classify(self, labels: Any, column: str | int | None = None, **joining: Any) -> Classification:
        """A class and its confidence for every node, from the classes that are known.

        Args:
            labels: A dictionary or a series of the known nodes' classes, a list in the order of ``nodes``, or a file or
                a data frame with a row for each node. None, NaN and an empty cell are unknown. The classes of a file
                or a data frame come back as text.
            column: The table's column of classes.
            **joining: ``node_key``, ``node_encoding`` and ``node_sheet``, as for :func:`detect`.

        Raises:
            ValueError: If fewer than two classes are known.
        """
        labels, own_classes = keyed(labels, self.nodes), {}
        if isinstance(labels, Mapping) or is_a(labels, "pandas", "Series"):
            # Equal classes, such as 1 and 1.0, get one text.
            given = known_labels(labels)
            texts = {label: str(label) for label in given.values()}
            own_classes = {text: label for label, text in texts.items()}
            labels = {node: texts[label] for node, label in given.items()}
        known = NodeTable.of_labels(labels, self._detection.network(), "labels", joining).classes(column)
        with showing(self._progress) as show:
            columns, summary = self._detection.classify(known, show)
        answer = _answers.from_native(summary, self._nodes)
        warn(answer["warnings"])
        return Classification(self._in_order(columns), answer, own_classes)

    def compare(self, other: "Result | str | PathLike[str]") -> Answer:
        """How another result or its folder agrees with this one, on the nodes that they share.

        It gives the agreement beyond chance, the roles that match, split or merged, and the sure nodes that moved.

        Raises:
            ValueError: If they share no node.
        """
        second = other if isinstance(other, Result) else load(other)
        return _answers.from_native(self._detection.compare(second._detection), {**self._nodes, **second._nodes})

    def with_node_table(
        self, table: Any, *, name_column: str | int | None = None, group_by: str | int | None = None, **joining: Any
    ) -> "Result":
        """The same fit with a table of nodes, as :func:`detect` takes it.

        ``summary["columns"]`` then says which of the table's columns go with the roles.
        """
        joined = NodeTable.read(table, self._detection.network(), "node_table", joining)
        return Result(self._detection.annotated(joined.annotations(name_column, group_by)), self._nodes, self._progress)

    def save(
        self,
        folder: str | PathLike[str],
        *,
        export: Iterable[Literal["gexf", "graphml", "parquet"]] = (),
        formula_guard: bool = True,
    ) -> None:
        """Writes the command's result folder. An earlier result there is replaced whole or left intact."""
        self._detection.save(folder, [export] if isinstance(export, str) else list(export), formula_guard)

    def report(self) -> str:
        """The report, as one HTML page that works offline."""
        return self._detection.report()

    def _repr_html_(self) -> str:
        frame = 'sandbox="allow-scripts allow-downloads" style="width: 100%; height: 800px; border: 0"'
        return f'<iframe title="ttsr report" {frame} srcdoc="{html.escape(self.report())}"></iframe>'

    def __str__(self) -> str:
        return self._detection.describe()

    def __repr__(self) -> str:
        return f"<ttsr.Result: {self.summary['nodes']} nodes, {self.k[0]} x {self.k[1]} roles>"

    def __getstate__(self) -> tuple[dict[str, bytes], Mapping[str, Hashable]]:
        """A pickle holds the result folder, which later releases can open."""
        with tempfile.TemporaryDirectory() as folder:
            self.save(folder)
            return {
                file.name: file.read_bytes() for file in Path(folder).iterdir() if file.suffix != ".html"
            }, self._nodes

    def __setstate__(self, state: tuple[dict[str, bytes], Mapping[str, Hashable]]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            for name, content in state[0].items():
                Path(folder, name).write_bytes(content)
            self._detection, self._nodes, self._progress = Detection.load(folder), state[1], True


def load(folder: str | PathLike[str]) -> Result:
    """Reads a folder that ``ttsr detect -o`` or :meth:`Result.save` wrote. Its nodes are text.

    Raises:
        ValueError: If it is not such a folder, is damaged, or comes from a later release.
    """
    return Result(Detection.load(folder), {})


def _count(name: str, value: int) -> int:
    if value < 0:
        raise ValueError(f"{name} must not be negative, but is {value}")
    return value
