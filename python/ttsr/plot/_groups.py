"""The groups that a figure shows, with their names and colours."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from .._result import Result
from .._table import Table

Side = Literal["sender", "receiver"]
Integers = NDArray[np.int64]

SIDES: tuple[Side, ...] = get_args(Side)
# More names than this cannot be read on one page.
_MOST_GROUPS = 40
_LONGEST_NAME = 40
_ROOM_FOR_A_MEMBER = 12
REST_COLOUR = "#b9c0cc"
# One for each group of an overview.
_PALETTE = [
    "#3b6fb6",
    "#e08a2e",
    "#3f9b6d",
    "#c8505a",
    "#8568b8",
    "#8c6a52",
    "#d983b8",
    "#6f7b8a",
    "#a9ad3a",
    "#3fb0c4",
    "#1f3f73",
    "#e6c24a",
]


@dataclass
class Groups:
    """Those of one side at one level. Groups count from 0 here, and roles from 1."""

    of_role: Integers
    ids: list[str]
    names: list[str]
    colours: list[str]
    # The groups as the tree has them, so that related ones lie together.
    order: list[int]
    # The overview's group of leftovers, if these are its groups.
    rest: int | None

    @classmethod
    def both(cls, result: Result, level: int | None) -> tuple["Groups", "Groups"]:
        """By default, those of the overview."""
        if not isinstance(result, Result):
            raise TypeError(f"a figure needs the result of ttsr.detect, not a {type(result).__name__}")
        table = result.groups(level)
        level = result.summary["overview_level"] if level is None else level
        sides = shown_sides(result)
        senders, receivers = (cls._of_side(result, side, level, table[table["side"] == side]) for side in sides)
        if result.summary["sides_agree"] and level == result.summary["overview_level"]:
            receivers.names = senders.names
        return senders, receivers

    @classmethod
    def of(cls, result: Result, side: Side, level: int | None) -> "Groups":
        if side not in SIDES:
            raise ValueError(f'side must be "sender" or "receiver", not {side!r}')
        return cls.both(result, level)[SIDES.index(side)]

    @classmethod
    def _of_side(cls, result: Result, side: Side, level: int, rows: Any) -> "Groups":
        if len(rows) > _MOST_GROUPS:
            raise ValueError(
                f"level {level} has {len(rows)} groups on a side, and a figure shows at most {_MOST_GROUPS};"
                " take a higher level, or draw result.cut(k)"
            )
        paths, overview = tree(result, side), result.summary["overview_level"]
        rest = result.summary["rest_groups"][SIDES.index(side)] if level <= overview else None
        shades = dict(zip(paths[level].tolist(), paths[max(level, overview)].tolist(), strict=True))
        return cls(
            of_role=np.r_[-1, paths[level]],
            ids=list(rows["id"]),
            names=[_name(row) for row in rows],
            colours=[_colour(shades[group], rest) for group in range(len(rows))],
            order=list(dict.fromkeys(paths[level][np.lexsort(paths)].tolist())),
            rest=rest - 1 if rest and level == overview else None,
        )


def shown_sides(result: Result) -> tuple[Side, ...]:
    """Without direction, the sender roles stand for both."""
    return ("sender", "sender") if result.summary["undirected"] else SIDES


def strengths(result: Result, side: Side) -> Any:
    return result.node_table["out_strength" if side == "sender" else "in_strength"]


def has_edges(result: Result, side: Side) -> Any:
    """For each node. A node counts on a side only if it has edges there."""
    return strengths(result, side) > 0


def tree(result: Result, side: Side) -> Integers:
    """A row for each level, from the roles up, with each role's group there."""
    rows = result.hierarchy_table[result.hierarchy_table["side"] == side]
    paths = np.tile(np.arange(result.k[SIDES.index(side)], dtype=np.int64), (len(result.summary["levels"]) + 1, 1))
    paths[rows["level"], rows["role"] - 1] = rows["group"] - 1
    return paths


def _colour(group: int, rest: int | None) -> str:
    return REST_COLOUR if group + 1 == rest else _PALETTE[group % len(_PALETTE)]


def _name(row: Any) -> str:
    """As in the summary. A class is shown with its share, or not at all."""
    label, members = row["label"], row["typical_members"]
    if not label.endswith(members) or not members:
        label = label.partition(":")[0]
    elif len(label) - len(members) > _LONGEST_NAME - _ROOM_FOR_A_MEMBER:
        label = members
    name = f"{row['id']}: {label}"
    whole_names, comma, _ = name[:_LONGEST_NAME].rpartition(", ")
    is_among_members = len(whole_names) > len(name) - len(members)
    return shortened(whole_names if len(name) > _LONGEST_NAME and comma and is_among_members else name, _LONGEST_NAME)


def shortened(name: str, most: int) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    return printable if len(printable) <= most else printable[: most - 1] + "…"


def negative_kinds(result: Result) -> list[str]:
    return [kind["name"] for kind in result.summary.get("kinds") or [] if kind["negative"]]


def signed_rows(result: Result) -> Table:
    """The edges, with the signs of their weights."""
    return result.row_table if negative_kinds(result) else result.edge_table


def node_places(result: Result, names: Any, order: Integers) -> Integers:
    """Where each of these nodes stands in ``order``, which lists rows of the node table."""
    place = {node: at for at, node in enumerate(result.node_table["node"][order])}
    return np.fromiter(map(place.__getitem__, names), np.int64)
