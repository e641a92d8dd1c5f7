from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._result import Result
from ._drawing import (
    RATIO_SHADES,
    SIGN_SHADES,
    TEXT,
    Reals,
    axes,
    band,
    bands,
    bare,
    height_for,
    line_share,
    spread,
    stack,
)
from ._groups import REST_COLOUR, Groups, negative_kinds, node_places

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAR = 0.025
# The share of the weight that all gaps of a side add up to.
_GAPS = 0.15
# The deepest colour is set by so many of the strongest pathways.
_STRONGEST = 20
_SIGN_TICKS = {0.0: "positive", 0.5: "half and half", 1.0: "negative"}


@dataclass
class _Cells:
    """For each pair of groups, its weight and the value that its colour shows."""

    weights: Reals
    values: Reals
    shades: list[str]
    ticks: dict[float, str]
    meaning: str


def flows(result: Result, *, level: int | None = None, kind: str | None = None, ax: "Axes | None" = None) -> "Axes":
    """Who sends to whom: a band from each sender group to each receiver group, as wide as its weight.

    Orange is more than the two groups' totals alone would give, and blue is less. In a signed
    network, green is positive and magenta is negative.

    Args:
        result: A result of :func:`ttsr.detect`.
        level: The level to show, with at most 40 groups a side; by default, the overview.
        kind: One sign or kind to show alone, as ``result.kind_table`` names it. Unless the network
            is signed, colour then says where it is more common than in the whole network.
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
    titles = ["Groups", "The same groups"] if result.summary["undirected"] else ["Senders", "Receivers"]
    ax.set_xticks([0, 1], titles, fontweight="bold", **TEXT)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    bare(ax)
    return ax


def _cells(result: Result, sides: tuple[Groups, Groups], kind: str | None) -> _Cells:
    kinds = [one["name"] for one in result.summary.get("kinds") or []]
    if kind is not None and kind not in kinds:
        raise ValueError(f"there is no kind {kind!r}; this result has {kinds or 'none'}")
    weights = _summed(result, sides, None)
    shown = weights if kind is None else _summed(result, sides, [kind])
    # Pairs without weight are not drawn.
    with np.errstate(divide="ignore", invalid="ignore"):
        if negative := negative_kinds(result):
            shares = _summed(result, sides, negative) / weights
            return _Cells(shown, shares, SIGN_SHADES, _SIGN_TICKS, "Sign of the weight")
        if kind is not None:
            ratios = (shown / weights) / (shown.sum() / weights.sum())
            meaning = f'Share of "{kind}", as a multiple of its usual share'
        else:
            ratios = weights * weights.sum() / np.outer(weights.sum(axis=1), weights.sum(axis=0))
            meaning = "Weight, as a multiple of what chance gives"
        values, ticks = np.log2(ratios), _ratio_ticks(shown, ratios)
    # The rest seems to deal with itself only because its roles were put together.
    if sides[0].rest is not None and sides[1].rest is not None:
        values[sides[0].rest, sides[1].rest] = np.nan
    return _Cells(shown, values, RATIO_SHADES, ticks, meaning)


def _ratio_ticks(weights: Reals, ratios: Reals) -> dict[float, str]:
    """As in the report, they end at a power of two that most strong pathways stay under."""
    weights, ratios = weights[weights > 0], ratios[weights > 0]
    strongest = np.sort(ratios[np.argsort(weights / ratios - weights, kind="stable")[:_STRONGEST]])
    power = int(np.clip(np.ceil(np.log2(strongest[3 * len(strongest) // 4])), 1, 12))
    return {-power: f"≤ 1/{2**power}", 0: "1", power: f"≥ {2**power}"}


def _summed(result: Result, sides: tuple[Groups, Groups], kinds: list[str] | None) -> Reals:
    """The weight of these kinds, or of all, between the groups."""
    if result.summary["undirected"]:
        roles, weights = _between_sender_roles(result, kinds)
    else:
        rows = result.pathway_table if kinds is None else result.kind_table[np.isin(result.kind_table["kind"], kinds)]
        roles, weights = [rows["sender_role"], rows["receiver_role"]], rows["observed"]
    cells = np.zeros([len(side.ids) for side in sides])
    np.add.at(cells, (sides[0].of_role[roles[0]], sides[1].of_role[roles[1]]), weights)
    return cells


def _between_sender_roles(result: Result, kinds: list[str] | None) -> tuple[list[Any], Any]:
    rows = result.edge_table if kinds is None else result.row_table
    if kinds is not None:
        rows = rows[np.isin([_kind_name(row["kind"], row["weight"] < 0) for row in rows], kinds)]
    everyone = np.arange(len(result.node_table))
    ends = [node_places(result, rows[end], everyone) for end in ("source", "target")]
    return [result.sender_roles[nodes] for nodes in ends], np.abs(rows["weight"])


def _kind_name(category: str, is_negative: bool) -> str:
    if not category:
        return "negative" if is_negative else "positive"
    return f"{category} (negative)" if is_negative else category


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
    drawn.sort(key=lambda one: np.nan_to_num(one[0]))
    colours = LinearSegmentedColormap.from_list("", cells.shades).with_extremes(bad=REST_COLOUR)
    scale = ScalarMappable(Normalize(min(cells.ticks), max(cells.ticks)), colours)
    bands(ax, [outline for _, outline in drawn], scale.to_rgba(np.array([value for value, _ in drawn])), 0.8)
    legend = ax.figure.colorbar(scale, ax=ax, location="bottom", fraction=0.03, pad=0.03, aspect=30, shrink=0.9)
    legend.set_ticks(list(cells.ticks), labels=list(cells.ticks.values()), **TEXT)
    legend.set_label(cells.meaning, **TEXT)
    bare(legend.ax)
