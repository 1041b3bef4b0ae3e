"""Show TEP step by step, then BP, TEP and ML side by side.

The comparison uses random codewords of CODE, or of a (3,6)-regular code with 2048 bits.
"""

import argparse
import time

import numpy as np

from .._runtime.arguments import as_integer
from ..algebra.operators import Merge
from ..algebra.state import State
from ..codes.channels import erase
from ..codes.code import Code
from ..codes.constructions import hamming_code
from ..codes.ensemble import Ensemble
from ..decoding.decode import METHODS, decode
from ..decoding.kernels.dispatch import SLICED_FROM
from ..gf2.words import ERASED, format_word
from .arguments.grid import near_waterfall
from .arguments.options import add_matrix, count
from .arguments.sources import read_code

_BITS = 2**23
"""How many bits are sent at most for each row of the table, unless --frames is given."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_matrix(parser, optional=True)
    parser.add_argument("--frames", type=count, help="words for each row (default: up to 500)")
    parser.add_argument("--seed", type=int, default=1, help="default: 1")


def execute(options: argparse.Namespace) -> None:
    rng = np.random.default_rng(as_integer(options.seed, "--seed"))
    if options.frames is not None:
        as_integer(options.frames, "--frames", 1)
    if options.file is None:
        _step_by_step()
        name, code = "a random (3,6)-regular code", Ensemble.regular(3, 6).sample(2048, rng, True)
    else:
        name, code = options.file, read_code(options)[1]
    frames = options.frames or min(500, max(_BITS // code.n, 4))
    print(f"{frames} random codewords of {name} (n = {code.n}, k = {code.k})\n", flush=True)
    _compare(code, frames, rng)


def _step_by_step() -> None:
    code = hamming_code(3)
    sent = code.encode([1, 0, 1, 1])
    received = np.where(np.isin(np.arange(7), [2, 4, 6]), ERASED, sent)
    print(f"A Hamming codeword {format_word(sent)} arrives as {format_word(received)}.")
    state = State.start(code, received)
    _show("The received bits zero their columns and leave a syndrome:", state)
    print(
        f"No check has degree one, so BP stops at {format_word(decode(code, received, 'bp').word)}."
    )
    while steps := state.available():
        step = min(steps, key=lambda step: isinstance(step, Merge))
        state = state.take(step)
        if isinstance(step, Merge):
            action = f"degree two says {step.relation}. {step} adds column {step.o} to {step.r}"
        else:
            action = f"degree one says {step.relation}. {step} zeroes its column"
        _show(f"A check of {action}:", state)
    print(f"TEP ends at {format_word(state.word)}.\n")


def _show(caption: str, state: State) -> None:
    print(f"{caption}\n\n    {' '.join(map(str, range(len(state.offset))))}")
    for row, parity in zip(state.residual.toarray(), state.syndrome, strict=True):
        print(f"    {' '.join('1' if entry else '.' for entry in row)} | {parity}")
    print()


def _compare(code: Code, frames: int, rng: np.random.Generator) -> None:
    seconds = dict.fromkeys(METHODS, 0.0)
    probabilities = near_waterfall(code, "bp", min(frames, 50), rng)
    print(
        f"{'erasure':>11}{'words recovered':>24}\n{'probability':>11}{'BP':>8}{'TEP':>8}{'ML':>8}"
    )
    for probability in probabilities:
        recovered = dict.fromkeys(METHODS, 0)
        block = max(_BITS // code.n, 1)
        for first in range(0, frames, block):
            sent = code.random_codewords(min(block, frames - first), rng)
            received = erase(sent, probability, rng, code=code)
            for method in METHODS:
                if not seconds[method]:  # compiles both paths, outside the timing
                    decode(code, received[:1], method)
                    decode(code, received[:SLICED_FROM], method)
                start = time.perf_counter()
                words = decode(code, received, method).word
                seconds[method] += time.perf_counter() - start
                recovered[method] += int((words == sent).all(axis=1).sum())
        print(f"{probability:11.3f}" + "".join(f"{count:8}" for count in recovered.values()))
    each = (1e3 * total / (frames * len(probabilities)) for total in seconds.values())
    print(f"{'ms a word':>11}" + "".join(f"{milliseconds:8.3f}" for milliseconds in each))
