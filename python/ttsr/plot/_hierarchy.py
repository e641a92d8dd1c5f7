from typing import TYPE_CHECKING

import numpy as np

from .._result import Result
from ._drawing import TEXT, Reals, axes, bare, height_for, line_share, name_rows, stack
from ._groups import SIDES, Groups, Side, has_edges, shown_sides, tree

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLUMN = 0.92
# Of the groups above the overview.
_NEUTRAL = "#b9c0cc"
# The white between groups, in points: all of a column together, and one at most.
_ALL_RULES, _WIDEST_RULE = 60, 0.8


def hierarchy(result: Result, side: Side = "sender", *, ax: "Axes | None" = None) -> "Axes":
    """How the roles nest: a column for each level, from the largest groups at the left to the roles at the right.

    A group is as tall as it has nodes with edges on that side, and its parts lie beside it. Colours are
    the overview's, and a role is named if there is room.

    Args:
        result: A result of :func:`ttsr.detect`.
        side: ``"sender"`` or ``"receiver"``.
        ax: The axes to draw on.
    """
    groups, overview = Groups.of(result, side, None), result.summary["overview_level"]
    side = shown_sides(result)[SIDES.index(side)]
    paths = tree(result, side)
    ax = axes(ax, height_for(len(groups.ids)))
    nodes = np.bincount(result.node_table[f"{side}_role"][has_edges(result, side)], minlength=paths.shape[1] + 1)[1:]
    roles, end = np.lexsort(paths), float(nodes.sum())
    shown = [
        level for level in range(len(paths)) if level in (0, overview) or paths[level].max() < paths[level - 1].max()
    ]
    titles = []
    for column, level in enumerate(reversed(shown)):
        sizes = np.bincount(paths[level], nodes).astype(float)
        overview_of = dict(zip(paths[level][roles].tolist(), paths[overview][roles].tolist(), strict=True))
        order = list(overview_of)
        starts = stack(sizes, order, 0)
        colours = [groups.colours[overview_of[group]] if level <= overview else _NEUTRAL for group in order]
        rule = min(_WIDEST_RULE, _ALL_RULES / len(order))
        ax.bar(column, sizes[order], _COLUMN, starts[order], color=colours, edgecolor="white", linewidth=rule)
        if level in (0, overview):
            ids = groups.ids if level == overview else [f"{side[0].upper()}{role + 1}" for role in range(len(sizes))]
            _name_tall_ones(ax, column, ids, starts, sizes)
        if level == overview:
            name_rows(ax, starts + sizes / 2, groups.names, end)
        unit = ("role" if level == 0 else "group") + ("" if len(sizes) == 1 else "s")
        titles.append(f"{len(sizes):,}\n{unit}")
    ax.set_xticks(range(len(titles)), titles, **TEXT)
    ax.set_xlim(-0.5, len(titles) - 0.5)
    ax.set_ylabel(f"{end:,.0f} nodes, by {side} role", **TEXT)
    bare(ax)
    return ax


def _name_tall_ones(ax: "Axes", column: int, ids: list[str], starts: Reals, sizes: Reals) -> None:
    style = {**TEXT, "color": "white", "fontsize": 7}
    for group in np.flatnonzero(sizes >= 0.8 * line_share(ax) * sizes.sum()):
        ax.text(column, starts[group] + sizes[group] / 2, ids[group], ha="center", va="center", **style)
