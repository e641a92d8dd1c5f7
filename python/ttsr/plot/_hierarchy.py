from typing import TYPE_CHECKING

import numpy as np

from .._result import Result
from ._drawing import TEXT, axes, bare, height_for, name_rows, stack
from ._groups import Groups, Side, tree

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLUMN = 0.92
# Of the groups above the overview.
_NEUTRAL = "#b9c0cc"
# Neighbours take turns, so that they can be told apart where a gap would be too thin to see.
_OPACITIES = (1.0, 0.62)


def hierarchy(result: Result, side: Side = "sender", *, ax: "Axes | None" = None) -> "Axes":
    """How the roles nest: a column for each level, from the largest groups at the left to the roles at the right.

    A group is as tall as it has nodes, and its parts lie beside it. Names and colours are the overview's.

    Args:
        result: A result of :func:`ttsr.detect`.
        side: ``"sender"`` or ``"receiver"``.
        ax: The axes to draw on.
    """
    groups, overview = Groups.of(result, side, None), result.summary["overview_level"]
    paths = tree(result, side)
    ax = axes(ax, height_for(len(groups.ids)))
    nodes = np.bincount(result.node_table[f"{side}_role"], minlength=paths.shape[1] + 1)[1:]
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
        bars = ax.bar(column, sizes[order], _COLUMN, starts[order], color=colours, linewidth=0)
        for turn, bar in enumerate(bars):
            bar.set_alpha(1.0 if level == overview else _OPACITIES[turn % 2])
        if level == overview:
            name_rows(ax, starts + sizes / 2, groups.names, end)
        unit = ("role" if level == 0 else "group") + ("" if len(sizes) == 1 else "s")
        titles.append(f"{len(sizes):,}\n{unit}")
    ax.set_xticks(range(len(titles)), titles, **TEXT)
    ax.set_xlim(-0.5, len(titles) - 0.5)
    ax.set_ylabel(f"{end:,.0f} nodes, by {side} role", **TEXT)
    bare(ax)
    return ax
