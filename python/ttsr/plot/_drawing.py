"""What the figures share. matplotlib is imported only when one is drawn."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Reals = NDArray[np.float64]

# The text width of a page, in inches.
WIDTH = 7.0
INK = "#1d2430"
# A node's name is never a formula.
TEXT: dict[str, Any] = {"fontsize": 8, "color": INK, "parse_math": False, "usetex": False}
# From less than chance to more, and from positive to negative, as in the report.
RATIO_SHADES = ["#2166ac", "#d5d8de", "#d9631a"]
SIGN_SHADES = ["#3a8a30", "#cdcdcd", "#c51b7d"]
_LINE = 0.14
# About this share of the width is left once the names have theirs.
_ROOM_BESIDE_NAMES = 0.75
_CURVE = np.linspace(0, 1, 32)
_EASED = _CURVE**2 * (3 - 2 * _CURVE)


def axes(given: "Axes | None", height: float) -> "Axes":
    if given is not None:
        return given
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("figures need matplotlib: pip install matplotlib") from error
    return pyplot.subplots(figsize=(WIDTH, height), dpi=150, layout="constrained")[1]


def height_for(names: int) -> float:
    """In inches, with a line for each name."""
    return max(3.6, 1.4 + 0.26 * names)


def stack(sizes: Reals, order: Sequence[int], gap: float) -> Reals:
    """Where each group starts, if they lie in this order with gaps between."""
    starts = np.zeros(len(sizes))
    starts[list(order)] = np.r_[0, np.cumsum(sizes[list(order)] + gap)[:-1]]
    return starts


def spread(places: Reals, least: float, end: float) -> Reals:
    """Moves labels apart until they are ``least`` from each other, between 0 and ``end``."""
    order = np.argsort(places, kind="stable")
    room = least * np.arange(len(places))
    down = np.maximum.accumulate(places[order] - room)
    up = np.minimum.accumulate((places[order] - room)[::-1])[::-1]
    moved = np.empty(len(places))
    moved[order] = np.clip((down + up) / 2, 0, max(end - room[-1], 0)) + room
    return moved


def band(span: tuple[float, float], starts: tuple[float, float], size: float) -> Reals:
    """The outline of a ribbon of even thickness, across ``span`` from one start to the other."""
    edge = np.c_[span[0] + (span[1] - span[0]) * _CURVE, starts[0] + (starts[1] - starts[0]) * _EASED]
    return np.concatenate([edge, edge[::-1] + np.array([0, size])])


def bands(ax: "Axes", outlines: list[Reals], colours: Any, alpha: float, rim: float = 0) -> None:
    """A rim, in points, keeps the thinnest from vanishing."""
    from matplotlib.collections import PolyCollection

    ax.add_collection(PolyCollection(outlines, facecolors=colours, edgecolors="face", linewidths=rim, alpha=alpha))


def name_rows(ax: "Axes", middles: Reals, names: Sequence[str], end: float) -> None:
    """Names at the left of a vertical axis that runs down from 0 to ``end``."""
    ax.set_ylim(end, 0)
    ax.set_yticks(spread(middles, end * line_share(ax), end), names, **TEXT)
    ax.tick_params(axis="y", length=0)
    ax.tick_params(labelsize=TEXT["fontsize"])


def line_share(ax: "Axes", across: bool = False) -> float:
    """The share of the axes' height, or of their width, that a line of text needs."""
    box = ax.get_window_extent()
    inches = (_ROOM_BESIDE_NAMES * box.width if across else box.height) / ax.figure.dpi
    return float(_LINE / inches)


def bare(ax: "Axes") -> None:
    ax.grid(False)
    for spine in ax.spines.values():
        spine.set_visible(False)
