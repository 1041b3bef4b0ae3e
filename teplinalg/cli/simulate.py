"""Measure word and bit error rates, with confidence intervals."""

import argparse
import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from .._runtime.arguments import as_integer, as_probabilities
from ..algebra.methods import as_monotone
from ..codes.channels import DMC
from ..codes.gilbert_elliott import GilbertElliott
from ..decoding.decode import METHODS
from .arguments.grid import near_waterfall, parse_matrix, parse_points
from .arguments.methods import HELP, parse_method, split_methods
from .arguments.options import add_source, count
from .arguments.sources import read_source
from .notes import note
from .report import add_outputs, check_outputs, curves_of, rate_rows, report


def configure(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    add = parser.add_argument
    add("--n", type=count, help="the length, for an ensemble")
    text = f"any of tree-ep, {HELP} (default: tep, which on noisy channels is tree-ep)"
    add("--method", nargs="+", action="extend", help=text)
    add("--max-iter", type=count, default=100, metavar="N", help="on noisy channels (default: 100)")
    text = "the most for a point (default: 10000, or no limit with --errors)"
    add("--frames", type=count, help=text)
    add("--errors", type=count, help="end a point once every method has this many")
    add("--trials", type=count, help="in place of frames, get the whole curve from one-pass trials")
    add("--min-residual", type=count, default=1, metavar="BITS", help="the fewest that lose a word")
    add("--frames-per-code", type=count, metavar="N", help="for an ensemble (default: 128)")
    add("--seed", type=int, help="default: a new one, or that of --results")
    text = "Numbers or ranges FIRST:LAST:STEP. Default: erasures, around the waterfall."
    add = parser.add_argument_group("channel", text).add_mutually_exclusive_group().add_argument
    for flag, text in (
        ("--epsilon", "erasure probabilities"),
        ("--flip", "flip probabilities of a BSC"),
        ("--ebn0", "Eb/N0 in dB on AWGN; write --ebn0=-1:2:0.5 to begin below zero"),
    ):
        add(flag, nargs="+", action="extend", metavar="X", help=text)
    text = (
        "any discrete channel, as two rows such as '0.9 0.08 0.02; 0.02 0.08 0.9'; may be repeated"
    )
    add("--transitions", action="append", metavar="MATRIX", help=text)
    text = "The Gilbert-Elliott channel, whose mean erasure probability is --epsilon."
    add = parser.add_argument_group("bursts of erasures", text).add_argument
    add("--burst", type=float, metavar="BITS", help="the mean length of the bad state")
    text = "the erasure probability in each state (default: 0 1)"
    add("--state-erasures", type=float, nargs=2, metavar=("GOOD", "BAD"), help=text)
    add = parser.add_argument_group("long runs").add_argument
    add("--results", metavar="FILE", help="store the counts here as they come, and resume from it")
    add("--label", default="", help="text for the files and the figure")
    add("--workers", type=int, default=1, metavar="N", help="threads, or -1 for all cores")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--progress", action=argparse.BooleanOptionalAction, help="default: on a terminal")
    add_outputs(parser)


def execute(options: argparse.Namespace) -> None:
    from ..simulation.code_source import Source
    from ..simulation.rates import why_wide
    from ..simulation.simulate import simulate

    check_outputs(options, options.file, options.results)
    source = Source(read_source(options), options.n)
    methods = list(map(parse_method, split_methods(options.method or ["tep"])))
    channel, points = _channel(options)
    if not points:  # always the same, so that the run can resume
        rng = np.random.default_rng(1)
        weakest = next((method for method in METHODS if method in methods), "tep")
        code = source.code(source.draw_stack(1, rng), 0)
        points = near_waterfall(code, weakest, 40, rng).tolist()
    if options.burst is not None or options.state_erasures:
        channel, points = None, _bursts(options, channel, points)
    with _cluster(options.scheduler) as executor:
        shared = {
            "n": options.n,
            "min_residual": options.min_residual,
            "rng": None if options.seed is None else as_integer(options.seed, "--seed"),
            "workers": options.workers,
            "executor": executor,
            "progress": sys.stderr.isatty() if options.progress is None else options.progress,
        }
        if options.trials is not None:
            _one_pass(options, source.given, points, methods, shared)
            return
        rates = simulate(
            source.given,
            points,
            methods,
            10_000 if options.frames is None and options.errors is None else options.frames,
            channel=channel,
            max_iter=options.max_iter,
            errors=options.errors,
            frames_per_code=options.frames_per_code,
            path=options.results,
            label=options.label,
            **shared,
        )
    report(options, rate_rows(rates), curves_of(rates))
    for reason in dict.fromkeys(filter(None, map(why_wide, rates))):
        note(reason)


def _channel(options: argparse.Namespace) -> tuple[str | None, list[Any]]:
    if options.transitions:
        return None, [DMC(parse_matrix(text)) for text in options.transitions]
    for channel, texts in ("bec", options.epsilon), ("bsc", options.flip), ("awgn", options.ebn0):
        if texts:
            return channel, parse_points(texts)
    return "bec", []


def _bursts(options: argparse.Namespace, channel: str | None, points: list[Any]) -> list[Any]:
    if options.burst is None:
        raise ValueError("--state-erasures needs --burst")
    if channel != "bec" or options.trials is not None:
        raise ValueError("--burst goes with --epsilon, and neither with noise nor with --trials")
    return [GilbertElliott(mean, options.burst, *options.state_erasures or ()) for mean in points]


def _one_pass(
    options: argparse.Namespace,
    code: Any,
    points: list[float],
    methods: list[Any],
    shared: dict[str, Any],
) -> None:
    from ..simulation.results_format import as_label
    from ..simulation.waterfall import waterfall

    for name in "frames", "errors", "frames_per_code", "results", "flip", "ebn0", "transitions":
        if getattr(options, name) is not None:
            raise ValueError(f"--trials does not go with --{name.replace('_', '-')}")
    as_probabilities(points, "--epsilon")
    methods = list(map(as_monotone, methods))
    label = as_label(options.label, "--label")
    if shared["rng"] is None:  # all methods get the same trials
        shared["rng"] = np.random.SeedSequence()
    curves = [waterfall(code, method=method, trials=options.trials, **shared) for method in methods]
    rows = [
        {
            "label": label,
            "epsilon": point,
            "method": curve.method,
            "trials": curve.trials,
            "wer": float(curve.word_error_rate(point)),
            **dict(zip(("wer_low", "wer_high"), map(float, curve.interval(point)), strict=True)),
        }
        for point in points
        for curve in curves
    ]
    report(options, rows, curves_of({label: curves}, points))


def _cluster(address: str | None) -> AbstractContextManager[Any]:
    if address is None:
        return nullcontext()
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("--scheduler needs Dask: pip install 'teplinalg[dask]'") from None
    try:
        return Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {address}: {error}") from None
