import re
from typing import TYPE_CHECKING

import numpy as np

from .._result import Result
from ._drawing import INK, TEXT, Reals, axes, band, bands, bare, height_for, name_rows, stack
from ._groups import SIDES, Groups, Integers, Side, has_edges, node_places, shown_sides

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAR = 0.3
# The share of the nodes that all gaps add up to.
_GAPS = 0.25
_MOST_TICKS = 12
_STAYING, _CHANGING = 0.3, 0.7


def timeline(result: Result, side: Side = "sender", *, level: int | None = None, ax: "Axes | None" = None) -> "Axes":
    """Nodes flowing between groups over time, for a result of ``detect(..., time=COLUMN)``.

    A bar is as tall as its group has nodes in that slice. Pale bands are the nodes that stay until the
    next slice, and dark ones those that change. A node without edges in a slice is not drawn there.

    Args:
        result: A result of :func:`ttsr.detect`.
        side: ``"sender"`` or ``"receiver"``.
        level: The level to show, with at most 40 groups; by default, the overview.
        ax: The axes to draw on.

    Raises:
        ValueError: If the result has no times.
    """
    groups = Groups.of(result, side, level)
    side = shown_sides(result)[SIDES.index(side)]
    rows, slices = result.timeline_table, result.slice_table
    if not len(slices):
        raise ValueError('this result has no times; name their column, as in detect(edges, time="date")')
    rows = rows[has_edges(result, side)[node_places(result, rows["node"], np.arange(len(result.node_table)))]]
    ax = axes(ax, height_for(len(groups.ids)))
    member, when = groups.of_role[rows[f"{side}_role"]], rows["slice"] - 1
    sizes = np.zeros((len(slices), len(groups.ids)))
    np.add.at(sizes, (when, member), 1)
    lanes = sizes.max(axis=0)
    tops = stack(lanes, groups.order, _GAPS * lanes.sum() / max(len(lanes) - 1, 1))
    starts = tops + (lanes - sizes) / 2
    for group, colour in enumerate(groups.colours):
        ax.bar(range(len(slices)), sizes[:, group], _BAR, starts[:, group], color=colour, linewidth=0)
    # The table lists each node's slices in a row.
    goes_on = (rows["node"][1:] == rows["node"][:-1]) & (np.diff(when) == 1)
    _draw_moves(ax, np.c_[when[:-1], member[:-1], member[1:]][goes_on], starts, groups)

    name_rows(ax, tops + lanes / 2, groups.names, float((tops + lanes).max()))
    ticks = range(0, len(slices), -(-len(slices) // _MOST_TICKS))
    ax.set_xticks(ticks, _short(slices["start"].tolist())[:: ticks.step], rotation=90, **TEXT)
    ax.set_xlim(-_BAR, len(slices) - 1 + _BAR)
    key = f"Bars: active nodes by {side} group (tallest: {lanes.max():,.0f}). Dark lines: nodes that change."
    ax.set_xlabel(key, **TEXT)
    bare(ax)
    return ax


def _draw_moves(ax: "Axes", moves: Integers, starts: Reals, groups: Groups) -> None:
    """``moves`` has a slice, a group there and a group in the next, for each node that is in both."""
    kinds, counts = np.unique(moves, axis=0, return_counts=True)
    place = np.argsort(groups.order)
    leaving, arriving = starts.copy(), starts.copy()
    outlines: dict[bool, list[Reals]] = {False: [], True: []}
    colours = []
    for at in np.lexsort([place[kinds[:, 2]], place[kinds[:, 1]]]):
        (when, old, new), count = kinds[at].tolist(), counts[at]
        span = (when + _BAR / 2, when + 1 - _BAR / 2)
        outlines[old != new].append(band(span, (leaving[when, old], arriving[when + 1, new]), count))
        if old == new:
            colours.append(groups.colours[old])
        leaving[when, old] += count
        arriving[when + 1, new] += count
    bands(ax, outlines[False], colours, _STAYING)
    bands(ax, outlines[True], [INK], _CHANGING, rim=0.6)


def _short(starts: list[str]) -> list[str]:
    """Months need no day, and years no month."""
    while all(re.fullmatch(r"\d{4}(-\d\d)?-01", start) for start in starts):
        starts = [start.removesuffix("-01") for start in starts]
    return starts
