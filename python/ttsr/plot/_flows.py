from typing import TYPE_CHECKING

import numpy as np

from .._result import Result
from .._table import Table
from ._drawing import TEXT, Reals, axes, band, bands, bare, height_for, line_share, spread, stack
from ._groups import Groups

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAR = 0.025
# The share of the weight that all gaps of a side add up to.
_GAPS = 0.15
_RATIO_TICKS = {-2: "1/4 or less", -1: "1/2", 0: "1", 1: "2", 2: "4 or more"}
_SHADES = ["#2f6db3", "#d5d8de", "#d9631a"]


def flows(result: Result, *, level: int | None = None, kind: str | None = None, ax: "Axes | None" = None) -> "Axes":
    """Who sends to whom: a band from each sender group to each receiver group, as wide as its weight.

    Orange is more than the two groups' totals alone would give, and blue is less.

    Args:
        result: A result of :func:`ttsr.detect`.
        level: The level to show, with at most 40 groups a side; by default, the overview.
        kind: One sign or kind to show alone, as ``result.kind_table`` names it. Colour then says
            where it is more common than in the whole network.
        ax: The axes to draw on.
    """
    sides = Groups.both(result, level)
    observed, expected = _weights(result, sides, kind)
    ax = axes(ax, height_for(max(observed.shape)) + 0.5)
    sizes, total = (observed.sum(axis=1), observed.sum(axis=0)), observed.sum()
    starts = [
        stack(size, side.order, _GAPS * total / max(len(size) - 1, 1)) for size, side in zip(sizes, sides, strict=True)
    ]
    end = (1 + _GAPS) * total
    _draw_bands(ax, observed, expected, sides, starts)
    for x, side, size, start in zip((-_BAR, 1), sides, sizes, starts, strict=True):
        ax.bar(x, size, _BAR, start, align="edge", color=side.colours, linewidth=0)
        places = spread(start + size / 2, end * line_share(max(observed.shape)), end)
        edge, align = (x - _BAR, "right") if x < 0 else (x + 2 * _BAR, "left")
        for place, name in zip(places, side.names, strict=True):
            ax.text(edge, place, name, ha=align, va="center", **TEXT)
    ax.set(xlim=(-_BAR, 1 + _BAR), ylim=(end, 0), yticks=[])
    ax.set_xticks([0, 1], ["Senders", "Receivers"], fontweight="bold", **TEXT)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    bare(ax)
    return ax


def _weights(result: Result, sides: tuple[Groups, Groups], kind: str | None) -> tuple[Reals, Reals]:
    """The observed and the expected weight for each pair of groups."""
    everything = _summed(result.pathway_table, sides)
    if kind is None:
        return everything, np.outer(everything.sum(axis=1), everything.sum(axis=0)) / everything.sum()
    kinds = [one["name"] for one in result.summary.get("kinds") or []]
    if kind not in kinds:
        raise ValueError(f"there is no kind {kind!r}; this result has {kinds or 'none'}")
    observed = _summed(result.kind_table[result.kind_table["kind"] == kind], sides)
    return observed, everything * observed.sum() / everything.sum()


def _summed(rows: Table, sides: tuple[Groups, Groups]) -> Reals:
    cells = np.zeros([len(side.ids) for side in sides])
    np.add.at(cells, (sides[0].of_role[rows["sender_role"]], sides[1].of_role[rows["receiver_role"]]), rows["observed"])
    return cells


def _draw_bands(
    ax: "Axes", observed: Reals, expected: Reals, sides: tuple[Groups, Groups], starts: list[Reals]
) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    free, drawn = [start.copy() for start in starts], []
    for sender in sides[0].order:
        for receiver in sides[1].order:
            if (weight := observed[sender, receiver]) > 0:
                outline = band((0, 1), (free[0][sender], free[1][receiver]), weight)
                drawn.append((np.log2(weight / expected[sender, receiver]), outline))
                free[0][sender] += weight
                free[1][receiver] += weight
    drawn.sort(key=lambda one: one[0])
    scale = ScalarMappable(
        Normalize(min(_RATIO_TICKS), max(_RATIO_TICKS)), LinearSegmentedColormap.from_list("", _SHADES)
    )
    bands(ax, [outline for _, outline in drawn], scale.to_rgba(np.array([ratio for ratio, _ in drawn])), 0.8)
    legend = ax.figure.colorbar(scale, ax=ax, location="bottom", fraction=0.03, pad=0.03, aspect=30, shrink=0.9)
    legend.set_ticks(list(_RATIO_TICKS), labels=list(_RATIO_TICKS.values()), **TEXT)
    legend.set_label("Weight, as a multiple of what chance gives", **TEXT)
    bare(legend.ax)
