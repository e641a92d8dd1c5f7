from typing import TYPE_CHECKING

import numpy as np

from .._result import Result
from ._drawing import TEXT, WIDTH, axes, line_share, name_rows, spread
from ._groups import SIDES, Groups, Integers, Side, tree

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A larger network has several nodes in each row and column of the image.
_MOST_PIXELS = 400
_GRID = "#c8505a"


def matrix(result: Result, *, level: int | None = None, ax: "Axes | None" = None) -> "Axes":
    """The edges themselves: the adjacency matrix, with rows sorted by sender role and columns by receiver role.

    Related roles lie together, and the strongest nodes of a role come first. Darker is more edges.

    Args:
        result: A result of :func:`ttsr.detect`.
        level: The level whose groups are ruled off and named; by default, the overview.
        ax: The axes to draw on.
    """
    sides = Groups.both(result, level)
    ax = axes(ax, 0.75 * WIDTH)
    orders = [_sorted_nodes(result, side) for side in SIDES]
    ends = [_places(result, order, end) for order, end in zip(orders, ("source", "target"), strict=True)]
    height, width = map(len, orders)
    pixels = [min(count, _MOST_PIXELS) for count in (height, width)]
    counts = np.histogram2d(ends[0] + 0.5, ends[1] + 0.5, pixels, [(0, height), (0, width)])[0]
    shade = np.log1p(counts)
    darkest = np.quantile(shade[shade > 0], 0.95)
    ax.imshow(shade, "Greys", vmin=0, vmax=darkest, extent=(0, width, height, 0), aspect="auto", interpolation="none")

    middles = []
    for side, groups, order, rule in zip(SIDES, sides, orders, (ax.axhline, ax.axvline), strict=True):
        sizes = np.bincount(groups.of_role[result.node_table[f"{side}_role"][order]], minlength=len(groups.ids))
        borders = np.cumsum(sizes[groups.order])
        middles.append(borders - sizes[groups.order] / 2)
        for border in borders[:-1]:
            rule(border, color=_GRID, linewidth=0.5)
    name_rows(ax, middles[0], [sides[0].names[group] for group in sides[0].order], height)
    ids = [sides[1].ids[group] for group in sides[1].order]
    ax.set_xticks(spread(middles[1], width * line_share(len(ids)), width), ids, rotation=90, **TEXT)
    ax.set_xlabel(f"{width:,} receivers", **TEXT)
    ax.set_ylabel(f"{height:,} senders", **TEXT)
    ax.grid(False)
    return ax


def _sorted_nodes(result: Result, side: Side) -> Integers:
    """The rows of the node table that have an edge on this side, in the order of the tree."""
    strengths = result.node_table["out_strength" if side == "sender" else "in_strength"]
    active = np.flatnonzero(strengths > 0)
    paths = tree(result, side)[:, result.node_table[f"{side}_role"][active] - 1]
    return np.asarray(active[np.lexsort([-strengths[active], *paths])], np.int64)


def _places(result: Result, order: Integers, end: str) -> Integers:
    place = {node: at for at, node in enumerate(result.node_table["node"][order])}
    return np.fromiter(map(place.__getitem__, result.edge_table[end]), np.int64)
