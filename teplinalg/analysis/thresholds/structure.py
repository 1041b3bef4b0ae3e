"""Which density evolution describes a code: that of its protograph, its degrees or its graph."""

import math
from copy import copy
from dataclasses import dataclass
from typing import Any, TypeAlias

from ..._runtime.caller import warn_caller
from ...codes.code import Code, as_code
from ...codes.ensemble import Ensemble, as_code_or_ensemble
from ...codes.origin import origin_of
from ...codes.protographs.protograph import Protograph, regular_degrees
from ...codes.protographs.refinement import equivalent_protograph
from ...codes.puncturing import unsent_bits
from .decoded_words import DecodedWords
from .premises import (
    Findings,
    bits_of_degree_one,
    counted,
    design_rate_of,
    examine,
    repeated_rows,
    without_loose_ends,
)
from .protograph_evolution import GraphEvolution, ProtographEvolution
from .punctured_evolution import PuncturedEvolution

Structured: TypeAlias = ProtographEvolution | PuncturedEvolution | DecodedWords

_LONG = 10**5
"""With more ones than this, decoding is about as precise as density evolution, and far faster."""

_FLOOR = "so a share of the bits stays erased on every channel, and the code's threshold is 0"


@dataclass(frozen=True)
class Model:
    """What stands for a code, a protograph or an ensemble as its length grows."""

    evolution: Ensemble | Structured
    """An `Ensemble` where the degrees say everything, since that has closed forms."""
    basis: str
    """One of "ensemble", "protograph", "degrees" and "graph"."""
    findings: Findings | None = None
    """Those of a code."""
    protograph: Protograph | None = None

    @property
    def design_rate(self) -> float:
        return design_rate_of(self.findings.code) if self.findings else self.evolution.design_rate

    @property
    def capacity(self) -> float:
        """1 - rate. Without a code, or its rank, the design rate stands in."""
        known = self.findings.capacity if self.findings else None
        return min(1 - self.design_rate, 1.0) if known is None else known

    def bounded(self, threshold: float) -> float:
        """A threshold of the evolution, as far as the code itself allows it."""
        if not self.findings:
            return min(threshold, 1.0)
        return 0.0 if self.findings.floor else min(threshold, self.capacity)


def model_of(source: Any, *, for_map: bool = False) -> Model:
    """The model for the thresholds. It warns once, of all that speaks against it."""
    if isinstance(source, Protograph):
        _warn(_against_all_rows(origin_of(source), "protograph"))
        return Model(_of_protograph(source), "protograph", protograph=source)
    if isinstance(source := as_code_or_ensemble(source), Ensemble):
        return Model(as_ensemble(source), "ensemble")
    findings = examine(source)
    model = _of_code(findings)
    doubts = _flaws(findings) or _against_decoding(model, findings)
    doubts = doubts or _cause_of_zero(model, findings)
    if for_map and findings.capacity is None:  # decoding has tested only the threshold of BP
        doubts.append(
            "the matrix is too large for its rank to be found, so the MAP threshold assumes that "
            "the checks are independent"
        )
    _warn(doubts)
    return model


def as_ensemble(source: Any, *, is_meant: bool = False) -> Ensemble:
    """An ensemble, or random codes with the degrees of a code. It warns once if those mislead.

    With `is_meant`, the user asked for random codes, and knows that they lack the code's structure.
    """
    if isinstance(source := as_code_or_ensemble(source), Ensemble):
        _warn(_against_all_rows(origin := origin_of(source), "ensemble"))
        return source if origin is None else copy(source)  # a copy has no origin, so it warns once
    findings = examine(source)
    doubts = _flaws(findings)
    if unsent := unsent_bits(len(source.punctured), len(source.shortened)):
        doubts.append(f"the code has {unsent} bits, but an ensemble of its degrees sends every bit")
    elif not is_meant:
        model = _of_code(findings)
        if isinstance(model.evolution, Ensemble):
            doubts = doubts or _against_decoding(model, findings)
        else:
            cause = "is lifted from a protograph" if model.protograph else "is far from random"
            doubts.append(
                f"the code {cause}, and this result is for random codes of its degrees, which can "
                "differ widely; pass Ensemble.from_matrix(code) if you mean those"
            )
    _warn(doubts)
    return _degrees(without_loose_ends(findings.code))


def map_bound(evolution: Structured, bp_threshold: float) -> float:
    """Where BP leaves more variables than checks, so that no decoder can succeed."""
    low, high = bp_threshold, min(max(1 - evolution.design_rate, bp_threshold), 1.0)
    while high - low > evolution.resolution:
        left = evolution.remainder(middle := (low + high) / 2)
        low, high = (low, middle) if left.variables > left.checks + 1e-13 else (middle, high)
    return high


def _of_protograph(protograph: Protograph) -> Ensemble | ProtographEvolution:
    degrees = regular_degrees(protograph)
    return Ensemble.regular(*degrees) if degrees else ProtographEvolution(protograph)


def _of_code(findings: Findings) -> Model:
    code = findings.code
    if not (protograph := code.protograph):
        protograph = equivalent_protograph(code)
        # Every regular graph looks like a lift, though it has no more structure than its degrees.
        if protograph is None or regular_degrees(protograph):
            return Model(*_degrees_or_graph(without_loose_ends(code)), findings)
    return Model(_of_protograph(protograph), "protograph", findings, protograph)


def _degrees_or_graph(code: Code) -> tuple[Ensemble | Structured, str]:
    """Random codes of its degrees, unless the graph differs from them by more than chance."""
    random = PuncturedEvolution(code)
    graph = DecodedWords(code) if code.H.nnz > _LONG else GraphEvolution(code)
    threshold, margin = random.threshold, 0.003 + 0.25 / math.sqrt(code.transmitted)
    if code.H.nnz > _LONG and not threshold and GraphEvolution(code).has_a_floor():
        margin = 1  # a floor can be too low for a few words to show
    if _is_off(graph, threshold, margin):
        return graph, "graph"
    return _degrees(code) if code.transmitted == code.n else random, "degrees"


def _is_off(graph: GraphEvolution | DecodedWords, threshold: float, margin: float) -> bool:
    """Whether BP fails `margin` below the threshold, or succeeds that far above it."""
    below, above = threshold - margin, threshold + margin
    return (below > 0 and not graph.decodes(below)) or (above < 1 and graph.decodes(above))


def _bp_threshold(model: Model, findings: Findings) -> float:
    """To about 1e-4, which will do for a test."""
    if isinstance(evolution := model.evolution, Ensemble):
        evolution = PuncturedEvolution(without_loose_ends(findings.code))
    return model.bounded(evolution.threshold)


def _against_decoding(model: Model, findings: Findings) -> list[str]:
    """The last resort, for all that no test of the matrix found: decode some words."""
    threshold, words = _bp_threshold(model, findings), DecodedWords(findings.code)
    margin = 0.02 + 3 / math.sqrt(findings.code.transmitted)
    if not threshold or not _is_off(words, threshold, margin):
        return []
    return [
        f"density evolution gives the BP threshold {threshold:.3f}, but BP fails on this code from "
        f"about {words.threshold:.3f} on, since its graph has many short cycles or small parts"
    ]


def _cause_of_zero(model: Model, findings: Findings) -> list[str]:
    """Such a code may decode most words well, so a bare 0 would mislead."""
    count = bits_of_degree_one(findings.code)
    if not count or _bp_threshold(model, findings) or not DecodedWords(findings.code).decodes(0):
        return []
    return [f"{counted(count, 'bit has', 'bits have')} degree one, {_FLOOR}"]


def _flaws(findings: Findings) -> list[str]:
    floor = findings.floor and f"{findings.floor}, {_FLOOR}"
    return [doubt for doubt in (floor, findings.dependence) if doubt]


def _against_all_rows(origin: Any, kind: str) -> list[str]:
    """What keeps an ensemble or a protograph from describing the code that it was taken from."""
    if origin is None:
        return []
    findings, causes = examine(code := as_code(origin)), []
    if count := repeated_rows(code):
        causes.append(counted(count, "repeated row", "repeated rows"))
    if kind == "ensemble" and without_loose_ends(findings.code) is not findings.code:
        count = bits_of_degree_one(findings.code)
        causes.append(f"{counted(count, 'bit', 'bits')} of degree one")
    sentence = (
        f"the {kind} counts the {' and the '.join(causes)} of its matrix, and so can be far from "
        "that code; pass the code itself"
    )
    return _flaws(findings) + [sentence] * bool(causes)


def _degrees(code: Code) -> Ensemble:
    return copy(Ensemble.from_matrix(code.H))


def _warn(doubts: list[str]) -> None:
    if doubts:
        warn_caller("; also, ".join(doubts))
