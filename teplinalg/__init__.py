"""LDPC erasure decoding as sparse linear algebra over GF(2).

>>> import teplinalg as tl
>>> code = tl.tanner_code()
>>> x = code.random_codewords(1, rng=1)[0]
>>> result = tl.decode(code, tl.erase(x, 0.3, rng=1))
>>> result.success and bool((result.word == x).all())
True
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._version import __version__
from .algebra.operators import Merge, Operator, Substitute, Zero
from .algebra.rules import Rule
from .algebra.state import InvalidStep, State
from .codes.channels import AWGN, BEC, BSC, DMC, erase
from .codes.code import Code
from .codes.constructions import hamming_code, quasi_cyclic_code, repetition_code, tanner_code
from .codes.ensemble import Ensemble
from .codes.peg import peg_code
from .decoding.decode import Decoded, decode
from .decoding.reduction import reduce
from .formats.read import read_matrix
from .formats.request import FormatError
from .formats.write import write_matrix
from .gf2.words import ERASED
from .proof.checker import Counterexample, OrderReport, check_order_independence
from .proof.rewriting import Rewrite, rewrite_chain
from .proof.search import OrderGraph, order_graph

if TYPE_CHECKING:
    from .analysis.bounds import converse_bound, dt_bound, largest_epsilon, shortest_length
    from .analysis.density import (
        bp_threshold,
        critical_points,
        density_evolution,
        exit_curve,
        stability_bound,
    )
    from .analysis.design import Design, design
    from .analysis.evolution import evolve
    from .analysis.floor import error_floor, expected_stopping_sets
    from .analysis.programme import best_threshold
    from .analysis.residual import (
        Residual,
        map_threshold,
        map_threshold_is_exact,
        residual_ensemble,
    )
    from .analysis.sampled import sample_trajectories
    from .analysis.scaling import PaperLaw, RefinedLaw, ScalingLaw, scaling_law
    from .analysis.stopping import stopping_sets
    from .analysis.trajectory import Trajectory
    from .analysis.urn import urn_model
    from .decoding.soft.decode import SoftDecoded, decode_soft
    from .proof.commutation import commutation_table
    from .proof.confluence import prove_confluence
    from .simulation.rates import ErrorRate
    from .simulation.results import merge_results, read_results
    from .simulation.simulate import simulate
    from .simulation.waterfall import Waterfall, waterfall

# These modules load sympy or other slow libraries, so they wait until they are used.
_LAZY = {
    "analysis.density": [
        "bp_threshold",
        "critical_points",
        "density_evolution",
        "exit_curve",
        "stability_bound",
    ],
    "analysis.residual": [
        "Residual",
        "map_threshold",
        "map_threshold_is_exact",
        "residual_ensemble",
    ],
    "analysis.evolution": ["evolve"],
    "analysis.trajectory": ["Trajectory"],
    "analysis.sampled": ["sample_trajectories"],
    "analysis.urn": ["urn_model"],
    "simulation.simulate": ["simulate"],
    "simulation.rates": ["ErrorRate"],
    "simulation.results": ["merge_results", "read_results"],
    "simulation.waterfall": ["Waterfall", "waterfall"],
    "analysis.bounds": ["converse_bound", "dt_bound", "largest_epsilon", "shortest_length"],
    "analysis.floor": ["error_floor", "expected_stopping_sets"],
    "analysis.stopping": ["stopping_sets"],
    "analysis.scaling": ["PaperLaw", "RefinedLaw", "ScalingLaw", "scaling_law"],
    "analysis.design": ["Design", "design"],
    "analysis.programme": ["best_threshold"],
    "decoding.soft.decode": ["SoftDecoded", "decode_soft"],
    "proof.commutation": ["commutation_table"],
    "proof.confluence": ["prove_confluence"],
}

__all__ = [
    "AWGN",
    "BEC",
    "BSC",
    "DMC",
    "ERASED",
    "Code",
    "Counterexample",
    "Decoded",
    "Design",
    "Ensemble",
    "ErrorRate",
    "FormatError",
    "InvalidStep",
    "Merge",
    "Operator",
    "OrderGraph",
    "OrderReport",
    "PaperLaw",
    "RefinedLaw",
    "Residual",
    "Rewrite",
    "Rule",
    "ScalingLaw",
    "SoftDecoded",
    "State",
    "Substitute",
    "Trajectory",
    "Waterfall",
    "Zero",
    "__version__",
    "best_threshold",
    "bp_threshold",
    "check_order_independence",
    "commutation_table",
    "converse_bound",
    "critical_points",
    "decode",
    "decode_soft",
    "density_evolution",
    "design",
    "dt_bound",
    "erase",
    "error_floor",
    "evolve",
    "exit_curve",
    "expected_stopping_sets",
    "hamming_code",
    "largest_epsilon",
    "map_threshold",
    "map_threshold_is_exact",
    "merge_results",
    "order_graph",
    "peg_code",
    "prove_confluence",
    "quasi_cyclic_code",
    "read_matrix",
    "read_results",
    "reduce",
    "repetition_code",
    "residual_ensemble",
    "rewrite_chain",
    "sample_trajectories",
    "scaling_law",
    "shortest_length",
    "simulate",
    "stability_bound",
    "stopping_sets",
    "tanner_code",
    "urn_model",
    "waterfall",
    "write_matrix",
]


def __getattr__(name: str) -> Any:
    if name in ("plots", "strategies"):
        return import_module(f".{name}", __name__)
    for module, names in _LAZY.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
