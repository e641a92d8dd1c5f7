from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._result import Result
from .._table import Table
from ._drawing import SHADES, TEXT, Reals, axes, band, bands, bare, height_for, line_share, spread, stack
from ._groups import Groups, is_signed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAR = 0.025
# The share of the weight that all gaps of a side add up to.
_GAPS = 0.15
_RATIO_TICKS = {-3.0: "≤ 1/8", -1.0: "1/2", 0.0: "1", 1.0: "2", 3.0: "≥ 8"}
_SHARE_TICKS = {0.0: "0%", 0.5: "50%", 1.0: "100%"}


@dataclass
class _Cells:
    """For each pair of groups, its weight and the value that its colour shows."""

    weights: Reals
    values: Reals
    ticks: dict[float, str]
    meaning: str


def flows(result: Result, *, level: int | None = None, kind: str | None = None, ax: "Axes | None" = None) -> "Axes":
    """Who sends to whom: a band from each sender group to each receiver group, as wide as its weight.

    Orange is more than the two groups' totals alone would give, and blue is less. In a signed
    network, orange is positive and blue is negative.

    Args:
        result: A result of :func:`ttsr.detect`.
        level: The level to show, with at most 40 groups a side; by default, the overview.
        kind: One sign or kind to show alone, as ``result.kind_table`` names it. Colour then says
            where it is more common than in the whole network.
        ax: The axes to draw on.
    """
    sides = Groups.both(result, level)
    cells = _cells(result, sides, kind)
    observed = cells.weights
    ax = axes(ax, height_for(max(observed.shape)) + 0.5)
    sizes, total = (observed.sum(axis=1), observed.sum(axis=0)), observed.sum()
    starts = [
        stack(size, side.order, _GAPS * total / max(len(size) - 1, 1)) for size, side in zip(sizes, sides, strict=True)
    ]
    end = (1 + _GAPS) * total
    _draw_bands(ax, cells, sides, starts)
    for x, side, size, start in zip((-_BAR, 1), sides, sizes, starts, strict=True):
        ax.bar(x, size, _BAR, start, align="edge", color=side.colours, linewidth=0)
        places = spread(start + size / 2, end * line_share(ax), end)
        edge, align = (x - _BAR, "right") if x < 0 else (x + 2 * _BAR, "left")
        for place, name in zip(places, side.names, strict=True):
            ax.text(edge, place, name, ha=align, va="center", **TEXT)
    ax.set(xlim=(-_BAR, 1 + _BAR), ylim=(end, 0), yticks=[])
    ax.set_xticks([0, 1], ["Senders", "Receivers"], fontweight="bold", **TEXT)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    bare(ax)
    return ax


def _cells(result: Result, sides: tuple[Groups, Groups], kind: str | None) -> _Cells:
    weights = _summed(result.pathway_table, sides)
    # Pairs without weight are not drawn.
    with np.errstate(divide="ignore", invalid="ignore"):
        if kind is not None:
            own = _of_kind(result, sides, kind)
            ratios = (own / weights) / (own.sum() / weights.sum())
            return _Cells(own, np.log2(ratios), _RATIO_TICKS, f'Share of "{kind}", as a multiple of its usual share')
        if is_signed(result):
            shares = _of_kind(result, sides, "positive") / weights
            return _Cells(weights, shares, _SHARE_TICKS, "Share of the weight that is positive")
        ratios = weights * weights.sum() / np.outer(weights.sum(axis=1), weights.sum(axis=0))
        return _Cells(weights, np.log2(ratios), _RATIO_TICKS, "Weight, as a multiple of what chance gives")


def _of_kind(result: Result, sides: tuple[Groups, Groups], kind: str) -> Reals:
    kinds = [one["name"] for one in result.summary.get("kinds") or []]
    if kind not in kinds:
        raise ValueError(f"there is no kind {kind!r}; this result has {kinds or 'none'}")
    return _summed(result.kind_table[result.kind_table["kind"] == kind], sides)


def _summed(rows: Table, sides: tuple[Groups, Groups]) -> Reals:
    cells = np.zeros([len(side.ids) for side in sides])
    np.add.at(cells, (sides[0].of_role[rows["sender_role"]], sides[1].of_role[rows["receiver_role"]]), rows["observed"])
    return cells


def _draw_bands(ax: "Axes", cells: _Cells, sides: tuple[Groups, Groups], starts: list[Reals]) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    free, drawn = [start.copy() for start in starts], []
    for sender in sides[0].order:
        for receiver in sides[1].order:
            if (weight := cells.weights[sender, receiver]) > 0:
                outline = band((0, 1), (free[0][sender], free[1][receiver]), weight)
                drawn.append((cells.values[sender, receiver], outline))
                free[0][sender] += weight
                free[1][receiver] += weight
    drawn.sort(key=lambda one: one[0])
    scale = ScalarMappable(Normalize(min(cells.ticks), max(cells.ticks)), LinearSegmentedColormap.from_list("", SHADES))
    bands(ax, [outline for _, outline in drawn], scale.to_rgba(np.array([value for value, _ in drawn])), 0.8)
    legend = ax.figure.colorbar(scale, ax=ax, location="bottom", fraction=0.03, pad=0.03, aspect=30, shrink=0.9)
    legend.set_ticks(list(cells.ticks), labels=list(cells.ticks.values()), **TEXT)
    legend.set_label(cells.meaning, **TEXT)
    bare(legend.ax)
