"""Finds who sends to whom in a directed network. Start with :func:`detect`."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import __version__

__all__ = ["TTSR", "Answer", "Classification", "Note", "Result", "Table", "__version__", "detect", "load", "plot"]

# The command lives in this package too, and should not wait for NumPy. So names are imported on first use.
_HOMES = {
    "Answer": "._answers",
    "Classification": "._answers",
    "detect": "._detect",
    "TTSR": "._estimator",
    "Note": "._reading",
    "Result": "._result",
    "load": "._result",
    "Table": "._table",
}

if TYPE_CHECKING:
    from . import plot
    from ._answers import Answer, Classification
    from ._detect import detect
    from ._estimator import TTSR
    from ._reading import Note
    from ._result import Result, load
    from ._table import Table
else:

    def __getattr__(name: str) -> object:
        if name == "plot":
            return import_module(".plot", __name__)
        if name in _HOMES:
            return getattr(import_module(_HOMES[name], __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
