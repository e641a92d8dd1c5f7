"""Finds who sends to whom in a directed network. Start with :func:`detect`."""

from ._detect import detect
from ._estimator import TTSR
from ._native import __version__
from ._reading import Note
from ._result import Result, load

__all__ = ["TTSR", "Note", "Result", "__version__", "detect", "load"]
