"""Show the thresholds of an ensemble, or of a matrix's degrees."""

import argparse
import json
import math
from dataclasses import asdict
from typing import Any

from ..codes.ensemble import Ensemble, as_ensemble
from ..codes.polynomials import as_text
from .options import add_source, count, read_source
from .report import print_facts


def configure(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    parser.add_argument("--epsilon", type=float, help="also follow BP and TEP on this channel")
    parser.add_argument("--n", type=count, help="the length for that (default: infinite)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(options: argparse.Namespace) -> None:
    if options.n is not None and options.epsilon is None:
        raise ValueError("--n needs --epsilon; thresholds do not depend on the length")
    ensemble = as_ensemble(read_source(options))
    facts = _thresholds(ensemble)
    if options.epsilon is not None:
        facts |= _channel(ensemble, options.epsilon, options.n)
    if options.json:
        print(
            json.dumps({key: None if value == math.inf else value for key, value in facts.items()})
        )
        return
    exact = "exact" if facts["map_threshold_is_exact"] else "an upper bound"
    lines = [
        ("lambda", as_text(ensemble.lam)),
        ("rho", as_text(ensemble.rho)),
        ("design rate", f"{ensemble.design_rate:.6f}"),
        ("Shannon limit", f"{min(1 - ensemble.design_rate, 1):.6f}"),
        ("BP threshold", f"{facts['bp_threshold']:.6f}"),
        ("MAP threshold", f"{facts['map_threshold']:.6f} ({exact})"),
        ("stability bound", f"{facts['stability_bound']:.6g}".replace("inf", "none")),
    ]
    for point in facts["critical_points"]:
        lines.append(("critical point", ", ".join(f"{k} = {v:.6f}" for k, v in point.items())))
    if options.epsilon is not None:
        lines.append(("BP leaves", f"{facts['bp_leaves']:.6f} of the bits erased"))
        lines.append(("degree-two checks", f"{facts['pairs_per_variable']:.4f} for each of those"))
        lines.append(
            (
                "TEP's ODE",
                "{outcome} at e = {e:.4g}, l_avg up to {l_avg:.4g}".format(**facts["tep"]),
            )
        )
    print_facts(lines)


def _thresholds(ensemble: Ensemble) -> dict[str, Any]:
    from ..analysis.thresholds import (
        density_evolution,  # slow to import
        residual_graph,
    )

    return {
        "lam": ensemble.lam,
        "rho": ensemble.rho,
        "design_rate": ensemble.design_rate,
        "bp_threshold": density_evolution.bp_threshold(ensemble),
        "map_threshold": residual_graph.map_threshold(ensemble),
        "map_threshold_is_exact": residual_graph.map_threshold_is_exact(ensemble),
        "stability_bound": density_evolution.stability_bound(ensemble),
        "critical_points": [asdict(point) for point in density_evolution.critical_points(ensemble)],
    }


def _channel(ensemble: Ensemble, epsilon: float, n: int | None) -> dict[str, Any]:
    from ..analysis.evolution import integration
    from ..analysis.thresholds import residual_graph

    left, path = (
        residual_graph.residual_ensemble(ensemble, epsilon),
        integration.evolve(ensemble, epsilon, n),
    )
    return {
        "bp_leaves": left.variables,
        "pairs_per_variable": left.pairs_per_variable,
        "tep": {"outcome": path.outcome, "e": path.e[-1], "l_avg": path.l_avg.max()},
    }
