import json
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ._inputs import read
from ._native import Detection, Labels
from ._node_table import NodeTable, keyed
from ._progress import showing
from ._reading import Input, warn
from ._result import Result, load


def detect(
    graph: Any,
    k: int | tuple[int, int] | str = "auto",
    *,
    seed: int = 0,
    preset: Literal["default", "paper-real", "paper-synthetic"] = "default",
    objective: Literal["nested", "coupled", "independent", "profile"] | None = None,
    effort: float = 1.0,
    max_k: int | None = None,
    weights: Literal["auto", "counts", "log"] = "auto",
    method: Literal["ttsr", "bimod-rp", "disim-rp", "dscore-rp"] = "ttsr",
    parameters: Mapping[str, Any] | None = None,
    start: Any = None,
    start_column: str | int | None = None,
    node_table: Any = None,
    name_column: str | int | None = None,
    group_by: str | int | None = None,
    node_key: str | int | None = None,
    node_encoding: str | None = None,
    node_sheet: str | None = None,
    threads: int | None = None,
    progress: bool | Callable[[str], object] = True,
    **reading: Any,
) -> Result:
    """Finds a sender role and a receiver role for every node, as ``ttsr detect`` does.

    Args:
        graph: A path to any file that the command reads; a pandas, Polars or Arrow table of edges; a list or an
            array of ``(source, target)`` or ``(source, target, weight)``; a NumPy, SciPy or pandas matrix with a
            row for each source; or a NetworkX or igraph graph.
        k: The number of roles: ``"auto"``, one number for both sides, or ``(k_out, k_in)``.
        seed: The same graph, options and seed give the same roles, here and on the command line.
        preset: The best answer available, or exactly the paper's algorithm, which needs ``k``.
        objective: What the default preset's final search optimises; ``"nested"`` if not given.
        effort: The budget of that search: 0.3 for a quick look, 5 for a deep one.
        max_k: The most roles that ``"auto"`` may choose on a side; 8192 if not given, or 512
            under another objective than nested.
        weights: ``"counts"`` reads them as numbers of events, ``"log"`` on a log scale free of their unit.
            By default each pair counts once, with how heavy it is for its two ends.
        method: TT-SR, or one of the paper's baselines, which need ``k``.
        parameters: Any of the paper's parameters, named as in ``Result.summary["options"]``.
        start: An earlier result, or its folder, to begin from. Its roles keep their numbers. Or a table of nodes
            and labels: a file, a data frame, a series, a dictionary, or a list in the order of the graph's nodes.
        start_column: That table's column of labels.
        node_table: A file or a data frame with a row for each node, or a dictionary of each node's class.
            It names the nodes and groups in the summary, the report and the figures, and does not change the fit.
        name_column: Its column of names to show.
        group_by: Its column to show each role's make-up by.
        node_key: Its column that holds the network's names.
        node_encoding: Its text encoding.
        node_sheet: Its sheet, or its file in an archive.
        threads: How many to use; all cores if not given. The result does not depend on it.
        progress: A fit that takes over two seconds shows its progress on standard error. ``False`` turns that
            off. A function gets the line of progress in its place, about twenty times a second.
        **reading: The command's flags for reading, such as ``source="from"``, ``weight="amount"``,
            ``unweighted=True``, ``negative="drop"``, ``transpose=True`` or ``where={"year": 2020}``.
            With ``kind="relation"`` the roles also follow the kinds of the edges, as they do the signs of negative
            weights or of ``sign="vote"``. With ``time="date"``, and perhaps ``slices="month"``, nodes have roles in
            each slice of time.

    Raises:
        ValueError: For bad input or options, with the command's message.
    """
    if threads is not None and not 1 <= threads <= 1024:
        raise ValueError(f"threads must be from 1 to 1024, not {threads}")
    options = {
        "k": "x".join(map(str, k)) if isinstance(k, tuple | list) else str(k),
        "seed": seed,
        "preset": preset,
        "objective": objective,
        "effort": effort,
        "weights": weights,
        "method": method,
        "parameters": dict(parameters or {}),
        **({} if max_k is None else {"max_k": max_k}),
    }
    as_json = json.dumps(options, default=lambda value: np.array(value).tolist(), allow_nan=False)
    if isinstance(start, str | PathLike) and Path(start).is_dir():
        start = load(start)
    takes_signs = (preset, method, weights) == ("default", "ttsr", "auto") and objective in (None, "nested")
    given = read(graph, reading, threads or 0, takes_signs)
    table, joining = None, {"node_key": node_key, "node_encoding": node_encoding, "node_sheet": node_sheet}
    if node_table is not None:
        table = NodeTable.read(node_table, given.network, "node_table", joining).annotations(name_column, group_by)
    earlier = _earlier(start, start_column, given, joining if node_table is None or node_table is start else {})
    with showing(progress) as show:
        detection = Detection.fit(given.network, as_json, table, earlier, threads or 0, show)
    result = Result(detection, given.nodes, progress)
    warn(result.summary["warnings"])
    return result


def _earlier(start: Any, column: Any, given: Input, joining: Mapping[str, Any]) -> Detection | Labels | None:
    if start is None or isinstance(start, Result):
        if column is not None:
            raise ValueError("start_column needs a table for start")
        return None if start is None else start._detection
    if isinstance(start, list | tuple | np.ndarray) and not given.nodes:
        raise ValueError(
            "the nodes of a file have no order for a list of labels; pass a dictionary from nodes to labels"
        )
    return NodeTable.of_labels(keyed(start, list(given.nodes.values())), given.network, "start", joining).roles(column)
