"""Figures of a result. They need matplotlib, which the extra ``plot`` installs.

Each function draws on the axes that you pass as ``ax``, or on a new figure, and returns the axes. So
``ttsr.plot.flows(result).figure.savefig("flows.pdf")`` saves one. A group has the same colour in all of them.
"""

from ._flows import flows
from ._hierarchy import hierarchy
from ._matrix import matrix
from ._network import network
from ._timeline import timeline

__all__ = ["flows", "hierarchy", "matrix", "network", "timeline"]
