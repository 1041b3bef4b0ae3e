"""The module paths of version 0.1 still import, because pickles and programs name them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "algebra.matrix": "gf2.matrix",
    "algebra.words": "gf2.words",
    "analysis.bounds": "analysis.scaling.finite_length_bounds",
    "analysis.calibration": "analysis.scaling.calibration",
    "analysis.density": "analysis.thresholds.density_evolution",
    "analysis.programme": "analysis.design.threshold_optimisation",
    "analysis.residual": "analysis.thresholds.residual_graph",
    "analysis.sampled": "analysis.evolution.simulated_trajectories",
    "analysis.stopping": "analysis.floor.stopping_set_search",
    "analysis.symbolic.printed": "analysis.symbolic.paper_formulas",
    "analysis.trajectory": "analysis.evolution.trajectory",
    "analysis.urn": "analysis.evolution.urn",
    "proof.contract": "strategies.contract",
    "proof.rules": "algebra.rules",
}
"""Each module that defined a public name, or a type that a public function returned."""


class MovedModules:
    """Python asks this finder last, and gets the new module under the old name."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package == __package__ and module in MOVED:
            return ModuleSpec(name, self, loader_state=MOVED[module])  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new = getattr(module.__spec__, "loader_state", None)
        sys.modules[module.__name__] = import_module(f".{new}", __package__)


def public_name(name: str) -> Any:
    """The `__getattr__` of a package that took the place of a module with public names."""
    package = import_module(".", __package__)
    if name not in package.__all__:
        raise AttributeError(f"{name!r} is not a public name of teplinalg")
    return getattr(package, name)
