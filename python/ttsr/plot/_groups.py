"""The groups that a figure shows, with their names and colours."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from .._result import Result

Side = Literal["sender", "receiver"]
Integers = NDArray[np.int64]

SIDES: tuple[Side, ...] = get_args(Side)
# More names than this cannot be read on one page.
_MOST_GROUPS = 40
_LONGEST_NAME = 38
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

    @classmethod
    def both(cls, result: Result, level: int | None) -> tuple["Groups", "Groups"]:
        """By default, those of the overview."""
        if not isinstance(result, Result):
            raise TypeError(f"a figure needs the result of ttsr.detect, not a {type(result).__name__}")
        table = result.groups(level)
        level = result.summary["overview_level"] if level is None else level
        senders, receivers = (cls._of_side(result, side, level, table[table["side"] == side]) for side in SIDES)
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
        ids = [f"{id_prefix(result, side, level)}{group}" for group in rows["group"]]
        shades = dict(zip(paths[level].tolist(), paths[max(level, overview)].tolist(), strict=True))
        return cls(
            of_role=np.r_[-1, paths[level]],
            ids=ids,
            names=[_name(own, row) for own, row in zip(ids, rows, strict=True)],
            colours=[_PALETTE[shades[group] % len(_PALETTE)] for group in range(len(rows))],
            order=list(dict.fromkeys(paths[level][np.lexsort(paths)].tolist())),
        )


def id_prefix(result: Result, side: Side, level: int) -> str:
    """S3 is a role, SG3 a group of the overview, and S2-3 the third group of level 2."""
    return side[0].upper() + {result.summary["overview_level"]: "G", 0: ""}.get(level, f"{level}-")


def tree(result: Result, side: Side) -> Integers:
    """A row for each level, from the roles up, with each role's group there."""
    rows = result.hierarchy_table[result.hierarchy_table["side"] == side]
    paths = np.tile(np.arange(result.k[SIDES.index(side)], dtype=np.int64), (len(result.summary["levels"]) + 1, 1))
    paths[rows["level"], rows["role"] - 1] = rows["group"] - 1
    return paths


def _name(own: str, row: Any) -> str:
    make_up = f"{row['class_share']:.0%} {row['class']}; " if row["class"] else ""
    printable = "".join(
        letter if letter.isprintable() else " " for letter in f"{own}: {make_up}{row['typical_members']}"
    )
    if len(printable) <= _LONGEST_NAME:
        return printable
    whole_names, comma, _ = printable[:_LONGEST_NAME].rpartition(", ")
    return whole_names if comma else printable[: _LONGEST_NAME - 1] + "…"


def is_signed(result: Result) -> bool:
    return {kind["name"] for kind in result.summary.get("kinds") or []} == {"positive", "negative"}
