"""The trend functions of graph evolution as sympy expressions, and where they come from."""

from . import symbols
from .identities import edge_imbalance, luby_defects
from .printed import Comparison, compare_with_paper, paper_trends
from .scenarios import (
    Change,
    Scenario,
    initial_conditions,
    peeling_probability,
    sharing_probability,
)
from .trends import Trends, derived_trends

__all__ = [
    "Change",
    "Comparison",
    "Scenario",
    "Trends",
    "compare_with_paper",
    "derived_trends",
    "edge_imbalance",
    "initial_conditions",
    "luby_defects",
    "paper_trends",
    "peeling_probability",
    "sharing_probability",
    "symbols",
]
