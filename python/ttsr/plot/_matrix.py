from typing import TYPE_CHECKING

import numpy as np

from .._result import Result
from ._drawing import INK, SIGN_SHADES, TEXT, WIDTH, axes, line_share, name_rows, spread
from ._groups import (
    Groups,
    Integers,
    Side,
    has_edges,
    negative_kinds,
    node_places,
    shortened,
    shown_sides,
    signed_rows,
    strengths,
    tree,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A larger network has several nodes in each row and column of the image.
_MOST_PIXELS = 400
# With no more nodes on either side, each row and column is named.
_MOST_NAMES = 60
_LONGEST_NAME = 16
# The shade of the lightest weight, and the share of the weights beyond each end of the scale.
_PALEST, _OUTLYING = 0.15, 0.01
_GRID = "#8a93a3"


def matrix(result: Result, *, level: int | None = None, ax: "Axes | None" = None) -> "Axes":
    """The edges themselves: the adjacency matrix, with rows sorted by sender role and columns by receiver role.

    Related roles lie together, and the strongest nodes of a role come first. Darker is more weight, on a
    logarithmic scale. In a signed network, green is positive and magenta is negative. A small network's
    nodes are named.

    Args:
        result: A result of :func:`ttsr.detect`.
        level: The level whose groups are ruled off and named; by default, the overview.
        ax: The axes to draw on.
    """
    sides = Groups.both(result, level)
    ax = axes(ax, 0.75 * WIDTH)
    shown = shown_sides(result)
    orders = [_sorted_nodes(result, side) for side in shown]
    height, width = map(len, orders)
    _draw_edges(ax, result, orders)
    if max(height, width) <= _MOST_NAMES:
        _name_nodes(ax, result, orders)

    middles = []
    for side, groups, order, rule in zip(shown, sides, orders, (ax.axhline, ax.axvline), strict=True):
        sizes = np.bincount(groups.of_role[result.node_table[f"{side}_role"][order]], minlength=len(groups.ids))
        borders = np.cumsum(sizes[groups.order])
        middles.append(borders - sizes[groups.order] / 2)
        for border in borders[:-1]:
            rule(border, color=_GRID, linewidth=0.5)
    name_rows(ax, middles[0], [sides[0].names[group] for group in sides[0].order], height)
    ids = [sides[1].ids[group] for group in sides[1].order]
    ax.set_xticks(spread(middles[1], width * line_share(ax, across=True), width), ids, rotation=90, **TEXT)
    nouns = ["nodes"] * 2 if result.summary["undirected"] else ["senders", "receivers"]
    key = "Green is positive and magenta negative. " if negative_kinds(result) else ""
    ax.set_xlabel(f"{width:,} {nouns[1]}. {key}Darker is more weight.", **TEXT)
    ax.set_ylabel(f"{height:,} {nouns[0]}", **TEXT)
    ax.grid(False)
    return ax


def _draw_edges(ax: "Axes", result: Result, orders: list[Integers]) -> None:
    """The image runs from -1, heavy and negative, to 1."""
    from matplotlib.colors import LinearSegmentedColormap

    rows, shape = signed_rows(result), [len(order) for order in orders]
    ends = [
        node_places(result, rows[end], order) + 0.5 for order, end in zip(orders, ("source", "target"), strict=True)
    ]
    pixels, spans = [min(count, _MOST_PIXELS) for count in shape], [(0, count) for count in shape]
    net, weights = (
        np.histogram2d(ends[0], ends[1], pixels, spans, weights=values)[0]
        for values in (rows["weight"], np.abs(rows["weight"]))
    )
    is_filled, image = weights > 0, np.zeros(weights.shape)
    levels = np.log(weights[is_filled])
    low, high = np.quantile(levels, [_OUTLYING, 1 - _OUTLYING])
    depth = np.interp(levels, [low, high], [_PALEST, 1]) if high > low else 1
    image[is_filled] = depth * net[is_filled] / weights[is_filled]
    shades = [SIGN_SHADES[-1], "white", SIGN_SHADES[0] if negative_kinds(result) else INK]
    colours, extent = LinearSegmentedColormap.from_list("", shades, 255), (0, shape[1], shape[0], 0)
    ax.imshow(image, colours, vmin=-1, vmax=1, extent=extent, aspect="auto", interpolation="none")


def _name_nodes(ax: "Axes", result: Result, orders: list[Integers]) -> None:
    """The senders at the right, and the receivers above."""
    senders, receivers = ([shortened(name, _LONGEST_NAME) for name in result._display_names[order]] for order in orders)
    style = {**TEXT, "fontsize": min(7, 220 / max(len(senders), len(receivers)))}
    right, top = ax.secondary_yaxis("right"), ax.secondary_xaxis("top")
    right.set_ticks(np.arange(len(senders)) + 0.5, senders, **style)
    top.set_ticks(np.arange(len(receivers)) + 0.5, receivers, rotation=90, **style)
    for axis in (right, top):
        axis.tick_params(length=0)


def _sorted_nodes(result: Result, side: Side) -> Integers:
    """The rows of the node table that have an edge on this side, in the order of the tree."""
    active = np.flatnonzero(has_edges(result, side))
    paths = tree(result, side)[:, result.node_table[f"{side}_role"][active] - 1]
    return np.asarray(active[np.lexsort([-strengths(result, side)[active], *paths])], np.int64)
