"""Predict word error rates, beside the bounds for any code of that length and rate.

For a code, the rates are its own, down into the error floor. For an ensemble they come from the
scaling law. With --ensemble, --n, --model or --gamma, a code stands for random codes of its
degrees.
"""

import argparse
from functools import partial
from typing import Any

from ..._runtime.arguments import as_integer, as_probabilities, as_target
from ...codes.code import Code
from ...codes.ensemble import Ensemble
from ..arguments.grid import parse_points
from ..arguments.options import add_ensemble_flag, add_source, count
from ..arguments.sources import read_source
from ..notes import note
from ..report import add_outputs, check_outputs


class _AsksForTheLaw(argparse.Action):
    def __call__(self, parser: Any, options: Any, value: Any, flag: Any = None) -> None:
        setattr(options, self.dest, value)
        options.ensemble = True


def configure(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    add: Any = parser.add_argument
    text = "numbers or FIRST:LAST:STEP (default: around the waterfall)"
    add("--epsilon", nargs="+", action="extend", metavar="P", help=text)
    text = "a word error rate: find the epsilon that has it, or the length for each --epsilon"
    add("--target", type=float, metavar="RATE", help=text)
    text = "bp, tep, or for a code's own curve ml (default: bp and tep)"
    add("--method", nargs="+", action="extend", help=text)
    text = "count small stopping sets too"
    add("--floor", action=argparse.BooleanOptionalAction, default=True, help=text)
    add("--seed", type=int, default=0, help="default: 0")
    add = parser.add_argument_group("a code's own curve").add_argument
    text = "compute it down to 1e-15 in this time (default: 30 a method, if low rates are needed)"
    add("--time-limit", type=float, metavar="SECONDS", help=text)
    add("--trials", type=count, help="use only one-pass trials, and this many")
    add("--progress", action=argparse.BooleanOptionalAction, help="default: on a terminal")
    group = parser.add_argument_group("the scaling law, for random codes")
    add_ensemble_flag(group)
    add = partial(group.add_argument, action=_AsksForTheLaw)
    add("--n", type=count, help="the length (default: that of the code)")
    add("--model", choices=("refined", "paper"), default="refined", help="default: refined")
    add("--gamma", type=float, help="for TEP in the paper model (default: computed)")
    add_outputs(parser)


def execute(options: argparse.Namespace) -> None:
    from ...analysis.thresholds.structure import as_ensemble  # slow to import
    from . import law, own_curve

    check_outputs(options, options.file)
    source, texts = read_source(options), options.epsilon
    points = as_probabilities(parse_points(texts), "--epsilon").tolist() if texts else []
    target = None if options.target is None else as_target(options.target, "--target")
    as_integer(options.seed, "--seed")
    seeks_length = bool(points) and target is not None
    if isinstance(source, Code) and not options.ensemble and not seeks_length:
        own_curve.predict(options, source, points, target)
        return
    if options.trials is not None or options.time_limit is not None:
        raise ValueError("--trials and --time-limit are for a code's own curve, not for the law")
    if isinstance(source, Ensemble):
        law.predict(options, source, options.n, points, target)
        return
    n = source.n if options.n is None and not seeks_length else options.n
    law.predict(options, as_ensemble(source, is_meant=True), n, points, target)
    note("this is the scaling law for random codes of the same degrees, not the code's own curve")
