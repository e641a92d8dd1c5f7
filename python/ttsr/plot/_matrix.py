from typing import TYPE_CHECKING

import numpy as np

from .._result import Result
from ._drawing import SHADES, TEXT, WIDTH, axes, line_share, name_rows, spread
from ._groups import SIDES, Groups, Integers, Side, is_signed, tree

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A larger network has several nodes in each row and column of the image.
_MOST_PIXELS = 400
_GRID = "#8a93a3"


def matrix(result: Result, *, level: int | None = None, ax: "Axes | None" = None) -> "Axes":
    """The edges themselves: the adjacency matrix, with rows sorted by sender role and columns by receiver role.

    Related roles lie together, and the strongest nodes of a role come first. Darker is more edges.
    In a signed network, orange is positive and blue is negative.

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
    _draw_edges(ax, result, ends, (height, width))

    middles = []
    for side, groups, order, rule in zip(SIDES, sides, orders, (ax.axhline, ax.axvline), strict=True):
        sizes = np.bincount(groups.of_role[result.node_table[f"{side}_role"][order]], minlength=len(groups.ids))
        borders = np.cumsum(sizes[groups.order])
        middles.append(borders - sizes[groups.order] / 2)
        for border in borders[:-1]:
            rule(border, color=_GRID, linewidth=0.5)
    name_rows(ax, middles[0], [sides[0].names[group] for group in sides[0].order], height)
    ids = [sides[1].ids[group] for group in sides[1].order]
    ax.set_xticks(spread(middles[1], width * line_share(ax, across=True), width), ids, rotation=90, **TEXT)
    ax.set_xlabel(f"{width:,} receivers", **TEXT)
    ax.set_ylabel(f"{height:,} senders", **TEXT)
    ax.grid(False)
    return ax


def _draw_edges(ax: "Axes", result: Result, ends: list[Integers], shape: tuple[int, int]) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    signs = np.where(result.edge_table["kind"] == "negative", -1, 1) if is_signed(result) else None
    pixels, spans = [min(count, _MOST_PIXELS) for count in shape], [(0, count) for count in shape]
    counts = np.histogram2d(ends[0] + 0.5, ends[1] + 0.5, pixels, spans, weights=signs)[0]
    shade = np.sign(counts) * np.log1p(np.abs(counts))
    darkest = np.quantile(np.abs(shade[shade != 0]), 0.95) if shade.any() else 1
    colours = LinearSegmentedColormap.from_list("", [SHADES[0], "white", "black" if signs is None else SHADES[-1]], 255)
    extent = (0, shape[1], shape[0], 0)
    ax.imshow(shade, colours, vmin=-darkest, vmax=darkest, extent=extent, aspect="auto", interpolation="none")


def _sorted_nodes(result: Result, side: Side) -> Integers:
    """The rows of the node table that have an edge on this side, in the order of the tree."""
    strengths = result.node_table["out_strength" if side == "sender" else "in_strength"]
    active = np.flatnonzero(strengths > 0)
    paths = tree(result, side)[:, result.node_table[f"{side}_role"][active] - 1]
    return np.asarray(active[np.lexsort([-strengths[active], *paths])], np.int64)


def _places(result: Result, order: Integers, end: str) -> Integers:
    place = {node: at for at, node in enumerate(result.node_table["node"][order])}
    return np.fromiter(map(place.__getitem__, result.edge_table[end]), np.int64)
