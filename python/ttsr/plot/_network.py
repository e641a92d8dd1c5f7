import json
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._result import Result
from ._drawing import INK, SIGN_SHADES, TEXT, WIDTH, Reals, axes, bare
from ._groups import SIDES, Groups, Side, has_edges, negative_kinds, node_places, shortened, signed_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FAINT_EDGES = 2500
# A node's radius, in the layout's units, runs from the first to the second with the root of its weight.
_RADII = (0.2, 0.46)
_DIMMED = 0.25
_LONGEST_NAME = 30
_ROW_HEIGHT = 0.16


def network(result: Result, node: Hashable | None = None, *, side: Side = "sender", ax: "Axes | None" = None) -> "Axes":
    """The network itself: each group of the overview is a disc of its nodes, and lines are edges.

    Within a disc, the nodes of a role lie together. A larger dot has more weight, and distances mean nothing.
    A large network shows its 800 strongest nodes and a few of each group, and the figure says so.

    Args:
        result: A result of :func:`ttsr.detect`.
        node: Draw only this node's edges: solid ones that it sends, and dashed ones that it receives.
        side: Whose groups place and colour the nodes. A node without edges on that side is hollow, and lies with its
            group of the other.
        ax: The axes to draw on.

    Raises:
        ValueError: If the picture does not have that node.
    """
    Groups.of(result, side, None)
    discs = json.loads(result._detection.layout(side == "sender"))["discs"]
    rows = np.argsort(result._order_of(name for name, _ in result._detection.display_names()))
    places = np.full((len(rows), 2), np.nan)
    for disc in discs:
        disc["rows"] = rows[[own for own, _ in disc["nodes"]]]
        places[disc["rows"]] = [place for _, place in disc["nodes"]]
    chosen = None if node is None else _row_of(result, node, places)
    ax = axes(ax, 0.85 * WIDTH + _ROW_HEIGHT * len(discs) / 2)
    ends, is_negative, about_edges = _edges(result, places, chosen)
    _draw_edges(ax, result, places[ends], is_negative, None if chosen is None else ends[:, 0] == chosen)
    is_lit = np.isin(np.arange(len(rows)), ends) | (np.arange(len(rows)) == chosen) | (chosen is None)
    _draw_discs(ax, result, discs, places, side, is_lit)
    if chosen is not None:
        name = shortened(result._display_names[chosen], _LONGEST_NAME)
        ax.annotate(name, places[chosen], (6, 6), textcoords="offset points", fontweight="bold", **TEXT)
    shown, nodes = sum(len(disc["rows"]) for disc in discs), result.summary["nodes"]
    about_nodes = f"All {nodes:,} nodes" if shown == nodes else f"{shown:,} of the {nodes:,} nodes, the strongest first"
    signs = " Green is positive and magenta negative." if negative_kinds(result) else ""
    ax.set_title(f"{about_nodes}. {about_edges}.{signs}", wrap=True, **TEXT)
    ax.set(xticks=[], yticks=[], aspect="equal", adjustable="datalim")
    ax.autoscale_view()
    ax.invert_yaxis()
    bare(ax)
    return ax


def _row_of(result: Result, node: Hashable, places: Reals) -> int:
    names = [str(own) for own in result.nodes]
    if str(node) not in names:
        raise ValueError(f"the network has no node {node!r}")
    if np.isnan(places[names.index(str(node)), 0]):
        raise ValueError(f"{node!r} has no edge, or is too weak to be in the picture")
    return names.index(str(node))


def _edges(result: Result, places: Reals, chosen: int | None) -> tuple[Any, Any, str]:
    """The rows of the ends of those to draw, whether most of each one's weight is negative, and which they are."""
    table, everyone = signed_rows(result), np.arange(len(places))
    ends = np.c_[node_places(result, table["source"], everyone), node_places(result, table["target"], everyone)]
    ends, pair = np.unique(ends, axis=0, return_inverse=True)
    net, weights = (np.bincount(pair.ravel(), values) for values in (table["weight"], np.abs(table["weight"])))
    is_wanted = (ends[:, 0] < ends[:, 1]) | (not result.summary["undirected"])
    is_wanted &= (ends == chosen).any(axis=1) | (chosen is None)
    kept = np.flatnonzero(is_wanted & ~np.isnan(places[ends, 0]).any(axis=1))
    # Among equal weights this takes an even spread, so that no group gets all the lines.
    kept = np.random.default_rng(0).permutation(kept)
    kept = kept[np.argsort(-weights[kept], kind="stable")[:_FAINT_EDGES]]
    about = f"{'All' if len(kept) == is_wanted.sum() else f'{len(kept):,} of the'} {is_wanted.sum():,} edges"
    about += "" if chosen is None else " of one node"
    if chosen is not None and not result.summary["undirected"]:
        about += "; it sends the solid ones, and receives the dashed"
    return ends[kept], net[kept] < 0, about


def _draw_edges(ax: "Axes", result: Result, lines: Reals, is_negative: Any, is_sent: Any) -> None:
    """``is_sent`` is for the edges of one node."""
    from matplotlib.collections import LineCollection

    colours = np.where(is_negative, SIGN_SHADES[-1], SIGN_SHADES[0] if negative_kinds(result) else INK).tolist()
    look: dict[str, Any] = {"alpha": min(0.5, 3 / np.sqrt(max(len(lines), 1))), "linewidths": 0.4}
    if is_sent is not None:
        styles = np.where(is_sent | result.summary["undirected"], "solid", "dashed").tolist()
        look = {"alpha": 0.7, "linewidths": 0.6, "linestyles": styles or "solid"}
    ax.add_collection(LineCollection(list(lines), colors=colours, zorder=1, **look))


def _draw_discs(ax: "Axes", result: Result, discs: list[Any], places: Reals, side: Side, is_lit: Any) -> None:
    from matplotlib.collections import PatchCollection
    from matplotlib.lines import Line2D
    from matplotlib.patches import Circle

    sides, key = Groups.both(result, None), []
    weights = result.node_table["out_strength"] + result.node_table["in_strength"]
    radii = np.interp(np.sqrt(weights / weights.max()), [0, 1], _RADII)
    for disc in sorted(discs, key=lambda disc: (SIDES[disc["side"]] != side, disc["group"])):
        groups, rows, middle = sides[disc["side"]], disc["rows"], np.array(disc["circle"][:2])
        colour = groups.colours[disc["group"]]
        faces = np.where(has_edges(result, side)[rows], colour, "white").tolist()
        dots = [Circle(tuple(places[row]), radii[row]) for row in rows]
        alphas = np.where(is_lit[rows], 1.0, _DIMMED)
        ax.add_collection(PatchCollection(dots, facecolors=faces, edgecolors=colour, linewidths=0.5, alpha=alphas))
        outward = middle / np.hypot(*middle) if middle.any() else np.array([0, -1])
        rim, offset = middle + disc["circle"][2] * outward, outward * [11, -6]
        ax.update_datalim([middle + 1.3 * disc["circle"][2] * outward])
        ax.annotate(
            groups.ids[disc["group"]], rim, offset, textcoords="offset points", ha="center", va="center", **TEXT
        )
        face, name = colour, groups.names[disc["group"]]
        if SIDES[disc["side"]] != side:
            face, name = (
                "white",
                f"{groups.ids[disc['group']]}: its nodes that only {('send', 'receive')[disc['side']]}",
            )
        key.append(Line2D([], [], marker="o", linestyle="", color=colour, mfc=face, label=name))
    legend = ax.legend(handles=key, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, fontsize=8)
    for text in legend.get_texts():
        text.set(**TEXT)
