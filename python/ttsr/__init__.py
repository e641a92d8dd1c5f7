"""Finds who sends to whom in a directed network. Start with :func:`detect`."""

from . import plot
from ._answers import Answer, Classification
from ._detect import detect
from ._estimator import TTSR
from ._native import __version__
from ._reading import Note
from ._result import Result, load
from ._table import Table

__all__ = ["TTSR", "Answer", "Classification", "Note", "Result", "Table", "__version__", "detect", "load", "plot"]
