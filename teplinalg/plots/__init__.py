"""Figures. Each function draws on the Axes it is given, or on a new one, and returns it.

Shape, line style and hatching carry the meaning, so the figures read without colour.
"""

from .evolution import trajectories
from .graphs import forest, orders, tanner_graph
from .matrices import operator
from .rates import predictions, waterfall

__all__ = [
    "forest",
    "operator",
    "orders",
    "predictions",
    "tanner_graph",
    "trajectories",
    "waterfall",
]
