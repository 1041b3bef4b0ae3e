"""Show the thresholds of an ensemble or a code.

Those of a code are its protograph's. If it has none, they are those of random codes with its
degrees, or those of its own graph if that is far from random. With --ensemble or --n, they are
always those of the random codes.
"""

import argparse
import json
import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from .._runtime.arguments import as_length, as_probability
from ..codes.code import Code
from ..codes.ensemble import Ensemble
from ..codes.polynomials import as_text
from ..codes.puncturing import unsent_bits
from .arguments.options import add_ensemble_flag, add_source, count
from .arguments.sources import read_source
from .gaps import Gaps
from .report import print_facts

if TYPE_CHECKING:
    from ..analysis.thresholds.structure import Model

_TEP = "outcome", "e", "l_avg"


def configure(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    add = parser.add_argument
    add("--epsilon", type=float, help="also follow BP and TEP on this channel")
    add("--n", type=count, help="the length of random codes for that (default: infinite)")
    add_ensemble_flag(parser)
    add("--burst", action="store_true", help="also find the longest burst that a code recovers")
    add("--json", action="store_true", help="print one JSON object")


def execute(options: argparse.Namespace) -> None:
    from ..analysis.thresholds import density_evolution, residual_graph  # slow to import
    from ..analysis.thresholds.structure import Model, as_ensemble, model_of

    if options.n is not None and options.epsilon is None:
        raise ValueError("--n needs --epsilon; thresholds do not depend on the length")
    epsilon = None if options.epsilon is None else as_probability(options.epsilon, "--epsilon")
    source = read_source(options)
    if options.burst and not isinstance(source, Code):
        raise ValueError("--burst is for a code, not for an ensemble")
    if isinstance(source, Ensemble):
        model, lines = model_of(source), []
    elif options.ensemble or options.n is not None:
        model = Model(as_ensemble(source, is_meant=True), "degrees")
        lines = [("thresholds of", _subject(model))]
    else:
        model = model_of(source, for_map=True)
        unsent = unsent_bits(len(source.punctured), len(source.shortened))
        lines = [("thresholds of", _subject(model) + f", with its {unsent} bits" * bool(unsent))]
    evolution, gaps = model.evolution, Gaps()
    ensemble: Any = Ensemble.from_matrix(model.findings.code.H) if model.findings else evolution
    facts: dict[str, Any] = {
        "basis": model.basis,
        "lam": ensemble.lam,
        "rho": ensemble.rho,
        "design_rate": model.design_rate,
        "shannon_limit": model.capacity,
        "bp_threshold": density_evolution.bp_threshold_of(model),
        "map_threshold": residual_graph.map_threshold_of(model),
        "map_threshold_is_exact": residual_graph.is_exact(model),
    }
    if isinstance(evolution, Ensemble):
        facts |= _of_ensemble(evolution, epsilon, options.n, gaps)
    else:
        facts |= _of_structure(evolution, epsilon)
    if options.burst:
        from ..decoding.decode import METHODS
        from ..decoding.longest_burst import longest_burst

        facts["longest_burst"] = {
            method: gaps.attempt(f"the longest burst of {method}", longest_burst, source, method)
            for method in METHODS
        }
    if options.json:
        print(json.dumps({k: None if value == math.inf else value for k, value in facts.items()}))
    else:
        print_facts(lines + _lines(facts))
    gaps.explain()


def _subject(model: "Model") -> str:
    if model.protograph:
        return "the code's protograph, {} x {}".format(*model.protograph.base.shape)
    if model.basis == "graph":
        return "the code's own graph"
    return "random codes with the code's degrees"


def _of_ensemble(
    ensemble: Ensemble, epsilon: float | None, n: int | None, gaps: Gaps
) -> dict[str, Any]:
    from ..analysis.thresholds import density_evolution, residual_graph

    facts: dict[str, Any] = {
        "stability_bound": density_evolution.stability_bound(ensemble),
        "critical_points": [asdict(point) for point in density_evolution.critical_points(ensemble)],
    }
    if epsilon is None:
        return facts
    from ..analysis.evolution.integration import evolve

    as_length(n)  # a wrong length is an error, and no gap
    left, tep = residual_graph.residual_ensemble(ensemble, epsilon), dict.fromkeys(_TEP)
    if (path := gaps.attempt("TEP's ODE", evolve, ensemble, epsilon, n)) is not None:
        tep = dict(zip(_TEP, (path.outcome, path.e[-1], path.l_avg.max()), strict=True))
    return facts | {
        "bp_leaves": left.variables,
        "pairs_per_variable": left.pairs_per_variable,
        "tep": tep,
    }


def _of_structure(evolution: Any, epsilon: float | None) -> dict[str, Any]:
    """The keys of an ensemble, with None for what is known only of ensembles."""
    facts: dict[str, Any] = {"stability_bound": None, "critical_points": []}
    if epsilon is None:
        return facts
    left = evolution.remainder(epsilon)
    return facts | {
        "bp_leaves": left.variables,
        "pairs_per_variable": left.pairs / left.variables if left.variables else 0.0,
        "tep": dict.fromkeys(_TEP),
    }


def _lines(facts: dict[str, Any]) -> list[tuple[str, str]]:
    exact = "exact" if facts["map_threshold_is_exact"] else "an upper bound"
    lines = [
        ("lambda", as_text(facts["lam"])),
        ("rho", as_text(facts["rho"])),
        ("design rate", f"{facts['design_rate']:.6f}"),
        ("Shannon limit", f"{facts['shannon_limit']:.6f}"),
        ("BP threshold", f"{facts['bp_threshold']:.6f}"),
        ("MAP threshold", f"{facts['map_threshold']:.6f} ({exact})"),
    ]
    if facts["stability_bound"] is not None:
        lines.append(("stability bound", f"{facts['stability_bound']:.6g}".replace("inf", "none")))
    for point in facts["critical_points"]:
        lines.append(("critical point", ", ".join(f"{k} = {v:.6f}" for k, v in point.items())))
    if "tep" in facts:
        path = "{outcome} at e = {e:.4g}, l_avg up to {l_avg:.4g}"
        only = "only for random codes; see --ensemble"
        only = only if facts["stability_bound"] is None else "unknown"
        lines += [
            ("BP leaves", f"{facts['bp_leaves']:.6f} of the bits erased"),
            ("degree-two checks", f"{facts['pairs_per_variable']:.4f} for each of those"),
            ("TEP's ODE", path.format(**facts["tep"]) if facts["tep"]["outcome"] else only),
        ]
    if "longest_burst" in facts:
        lengths = (
            f"{'unknown' if bits is None else bits} for {name.upper()}"
            for name, bits in facts["longest_burst"].items()
        )
        lines.append(("longest burst", ", ".join(lengths)))
    return lines
