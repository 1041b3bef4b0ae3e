"""One chunk of a Monte Carlo run: draw codes and noise, decode, and count."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from .._runtime.interrupts import stop_if_asked
from ..algebra.methods import as_method
from ..algebra.rules import Rule, is_built_in
from ..codes.channels import BEC
from ..codes.code import Code
from ..codes.gilbert_elliott import GilbertElliott
from ..codes.puncturing import sent_columns
from ..decoding.decode import METHODS
from ..decoding.kernels.dispatch import decode_words
from ..decoding.own_rules import Pace, run_own_rule
from ..decoding.soft.decode import SOFT_METHODS, decode_soft
from ..gf2.graph import Graph
from ..gf2.words import ERASED, Array, as_one_word
from .channel_points import ERASING, Points
from .code_source import Source, spawn
from .methods import Decoder
from .rates import Counts, Setting

_BATCH_BITS, _BATCH_LLRS, _BATCH_FRAMES, _CHUNK_CODES = 2**24, 2**18, 4096, 32
"""Changing these changes what a seed gives, though not the meaning of stored results."""


class Chunk(NamedTuple):
    """The frames `start:stop` of a point, for the methods that still lack them."""

    parameter: float
    start: int
    stop: int
    methods: tuple[str, ...]


@dataclass(frozen=True)
class Experiment:
    """All that a worker needs. `decoders` are all but BP, TEP, ML and Tree-EP."""

    source: Source
    points: Points
    setting: Setting
    decoders: Mapping[str, Rule | Decoder]
    max_iter: int
    seed: int
    pace: Pace | None = None

    @property
    def paced(self) -> str | None:
        """The method that moves the progress bar itself."""
        rules = (name for name, one in self.decoders.items() if self.pace and one is self.pace.rule)
        return next(rules, None)

    @property
    def batch_size(self) -> int:
        bits = _BATCH_BITS if self.points.kind in ERASING else _BATCH_LLRS
        size = max(1, min(bits // self.source.n, _BATCH_FRAMES))
        return size // 512 * 512 or size

    @property
    def chunk_size(self) -> int:
        each = self.setting.frames_per_code
        return (
            each * max(1, min(self.batch_size // each, _CHUNK_CODES)) if each else self.batch_size
        )

    def __call__(self, chunk: Chunk) -> tuple[dict[str, Counts], Counter[str]]:
        """The counts of each method, and the words in which a rule set a wrong bit."""
        frames = chunk.stop - chunk.start
        count = -(-frames // (self.setting.frames_per_code or frames))
        singly = dict.fromkeys(chunk.methods, Counts())
        sums = {name: np.zeros((3, count), np.int64) for name in chunk.methods}
        misset = Counter[str]()
        for name, owners, wrong, is_misset in self._outcomes(chunk, count):
            wrong[(wrong < self.setting.min_residual) & ~is_misset] = 0
            misset[name] += int(is_misset.sum())
            if self.source.is_fixed:
                singly[name] += Counts.of_frames(wrong)
            else:
                for row, weights in zip(sums[name], (None, wrong > 0, wrong), strict=True):
                    row += np.bincount(owners, weights, count).astype(np.int64)
        if self.source.is_fixed:
            return singly, misset
        return {name: Counts.of_groups(rows) for name, rows in sums.items()}, misset

    def _outcomes(self, chunk: Chunk, count: int) -> Iterator[tuple[str, Array, Array, Any]]:
        """A method, and for some frames: which of `count` codes they have, their bit errors, and
        whether a rule set a wrong bit."""
        key = int(np.float64(chunk.parameter).view(np.uint64)), chunk.start
        # The codewords have a stream of their own, so the noise does not depend on the methods.
        noise, messages = spawn(self.seed, *key, 0), spawn(self.seed, *key, 1)
        frames, erasing = chunk.stop - chunk.start, self.points.kind in ERASING
        stack = self.source.draw_stack(count, noise)
        code_of = cache(partial(self.source.code, stack))
        rules = {
            name: as_method(rule)
            for name in chunk.methods
            if isinstance(rule := self.decoders.get(name), Rule) and is_built_in(rule)
        }
        others = [name for name in chunk.methods if not erasing or name not in (*METHODS, *rules)]
        for first in range(0, frames, self.batch_size):
            stop_if_asked()
            owners = np.arange(first, min(first + self.batch_size, frames))
            owners //= self.setting.frames_per_code or frames
            if erasing:
                patterns = self._erasures(len(owners), chunk.parameter, noise)
                for name, wrong in _left_erased(stack, owners, patterns, chunk.methods):
                    yield name, owners, wrong, np.False_
                for name, compiled in rules.items():
                    words = decode_words(stack, patterns, compiled, owners=owners).words
                    yield name, owners, -words.sum(axis=1, dtype=np.int64), np.False_
            for index in np.unique(owners).tolist() if others else ():
                code, own = code_of(index), owners == index
                sent = code.random_codewords(int(own.sum()), messages if erasing else noise)
                if erasing:
                    received = sent | patterns[own]
                else:
                    channel = self.points.noisy_channel(chunk.parameter, code)
                    received = channel.transmit(sent, noise, code=code)
                for name in others:
                    if isinstance(rule := self.decoders.get(name), Rule):
                        yield name, owners[own], *self._by_rule(name, rule, code, sent, received)
                    else:
                        needs_llrs = erasing and name not in self.decoders
                        given = BEC(0.5).llrs[received] if needs_llrs else received
                        yield name, owners[own], self._count(name, code, sent, given), np.False_

    def _by_rule(
        self, name: str, rule: Rule, code: Code, sent: Array, received: Array
    ) -> tuple[Array, Any]:
        pace = self.pace if name == self.paced else None
        words = run_own_rule(code, received, rule, np.zeros((1, code.m), np.int8), pace).words
        return (words != sent).sum(axis=1), (words == 1 - sent).any(axis=1)

    def _erasures(self, frames: int, probability: float, noise: np.random.Generator) -> Array:
        """Zero words as they arrive."""
        n, (punctured, shortened) = self.source.n, self.source.unsent
        if self.points.kind == "bec":
            patterns = erasure_pattern(frames, n, probability, noise)
        else:
            patterns, sent = np.zeros((frames, n), np.int8), sent_columns(n, punctured, shortened)
            channel = GilbertElliott(probability, *self.points.bursts)
            patterns[:, sent] = channel.erase(patterns[:, : len(sent)], noise)
        patterns[:, punctured], patterns[:, shortened] = ERASED, 0
        return patterns

    def _count(self, name: str, code: Code, sent: Array, received: Array) -> Array:
        if name in SOFT_METHODS:
            return (decode_soft(code, received, name, None, self.max_iter).word != sent).sum(axis=1)
        decoder: Any = self.decoders[name]
        wrong = np.empty(len(sent), np.int64)
        for frame, y in enumerate(received):
            stop_if_asked()
            answer = decoder(code, y.copy())
            try:
                word = as_one_word(getattr(answer, "word", answer), code.n)
            except (TypeError, ValueError) as error:
                raise type(error)(f"the decoder {name!r} must return a word: {error}") from None
            wrong[frame] = np.count_nonzero(word != sent[frame])
        return wrong


def _left_erased(
    stack: Graph, owners: Array, patterns: Array, methods: tuple[str, ...]
) -> Iterator[tuple[str, Array]]:
    """How many bits of each word stay erased, for the erasure decoders among `methods`."""
    frames = np.arange(len(owners))
    # These recover the same bits of any codeword, and each goes on where the last stopped.
    for method in METHODS:
        if method in methods:
            words, complete, *_ = decode_words(stack, patterns, method, owners=owners[frames])
            frames, patterns = frames[~complete], words[~complete]
            wrong = np.zeros(len(owners), np.int64)
            wrong[frames] = -patterns.sum(axis=1, dtype=np.int32)
            yield method, wrong


def erasure_pattern(frames: int, n: int, probability: float, rng: np.random.Generator) -> Array:
    """Erased zero words. A random byte decides a bit, and a float breaks the one tie in 256."""
    octets = rng.bit_generator.random_raw(-(-frames * n // 8)).view(np.uint8)[: frames * n]
    level = min(int(256 * probability), 255)
    ties = np.flatnonzero(octets == level)
    erased = np.less(octets, level, out=octets.view(np.bool_))
    erased[ties] = rng.random(len(ties)) < 256 * probability - level
    pattern = erased.view(np.int8)
    return np.negative(pattern, out=pattern).reshape(frames, n)
