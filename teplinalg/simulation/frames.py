"""One chunk of a Monte Carlo run: draw codes and noise, decode, and count."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..algebra.words import Array, as_one_word
from ..codes.channels import BEC
from ..codes.code import Code
from ..decoding.decode import METHODS, decode
from ..decoding.soft.decode import SOFT_METHODS, decode_soft
from .points import Points
from .rates import Counts, Setting
from .source import Source, spawn

Decoder: TypeAlias = Callable[[Code, Array], Any]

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
    """All that a worker needs. `decoders` are the user's own."""

    source: Source
    points: Points
    setting: Setting
    decoders: Mapping[str, Decoder]
    max_iter: int
    seed: int

    @property
    def batch_size(self) -> int:
        bits = _BATCH_BITS if self.points.kind == "bec" else _BATCH_LLRS
        size = max(1, min(bits // self.source.n, _BATCH_FRAMES))
        return size // 512 * 512 or size

    @property
    def chunk_size(self) -> int:
        each = self.setting.frames_per_code
        return (
            each * max(1, min(self.batch_size // each, _CHUNK_CODES)) if each else self.batch_size
        )

    def __call__(self, chunk: Chunk) -> dict[str, Counts]:
        key = int(np.float64(chunk.parameter).view(np.uint64)), chunk.start
        # The codewords have a stream of their own, so the noise does not depend on the methods.
        noise, messages = spawn(self.seed, *key, 0), spawn(self.seed, *key, 1)
        frames = chunk.stop - chunk.start
        each = self.setting.frames_per_code or frames
        codes = self.source.draw(-(-frames // each), noise)
        groups = {name: [Counts()] * len(codes) for name in chunk.methods}
        for first in range(0, frames, self.batch_size):
            last = min(first + self.batch_size, frames)
            if erasing := self.points.kind == "bec":
                pattern = erasure_pattern(last - first, self.source.n, chunk.parameter, noise)
            for index in range(first // each, -(-last // each)):
                low, high = max(index * each, first), min((index + 1) * each, last)
                if erasing:
                    part = pattern[low - first : high - first]
                    results = self._erasures(codes[index], part, chunk.methods, messages)
                else:
                    results = self._noisy(codes[index], high - low, chunk, noise)
                for name, wrong in results.items():
                    lost = wrong[wrong >= self.setting.min_residual]
                    groups[name][index] += Counts.of_frames(high - low, lost)
        return {
            name: parts[0]
            if self.source.is_fixed
            else sum(map(Counts.as_one_group, parts), Counts())
            for name, parts in groups.items()
        }

    def _erasures(
        self, code: Code, pattern: Array, methods: tuple[str, ...], messages: np.random.Generator
    ) -> dict[str, Array]:
        """The bit errors of each method, at least for the words that have any."""
        left, wrong = pattern, {}
        # These recover the same bits of any codeword, and each goes on where the last stopped.
        for method in METHODS:
            if method in methods:
                result = decode(code, left, method)
                left = result.word[~result.success]
                wrong[method] = -left.sum(axis=1, dtype=np.int32).astype(np.int64)
        if others := [name for name in methods if name not in METHODS]:
            sent = code.random_codewords(len(pattern), messages)
            for name in others:
                received = (
                    sent | pattern if name in self.decoders else BEC(0.5).llrs[sent | pattern]
                )
                wrong[name] = self._count(name, code, sent, received)
        return wrong

    def _noisy(
        self, code: Code, frames: int, chunk: Chunk, rng: np.random.Generator
    ) -> dict[str, Array]:
        sent = code.random_codewords(frames, rng)
        llrs = self.points.channel(chunk.parameter, code).transmit(sent, rng)
        return {name: self._count(name, code, sent, llrs) for name in chunk.methods}

    def _count(self, name: str, code: Code, sent: Array, received: Array) -> Array:
        if name in SOFT_METHODS:
            return (decode_soft(code, received, name, None, self.max_iter).word != sent).sum(axis=1)
        wrong = np.empty(len(sent), np.int64)
        for frame, y in enumerate(received):
            answer: Any = self.decoders[name](code, y.copy())
            try:
                word = as_one_word(getattr(answer, "word", answer), code.n)
            except (TypeError, ValueError) as error:
                raise type(error)(f"the decoder {name!r} must return a word: {error}") from None
            wrong[frame] = np.count_nonzero(word != sent[frame])
        return wrong


def erasure_pattern(frames: int, n: int, probability: float, rng: np.random.Generator) -> Array:
    """Erased zero words. A random byte decides a bit, and a float breaks the one tie in 256."""
    octets = rng.bit_generator.random_raw(-(-frames * n // 8)).view(np.uint8)[: frames * n]
    level = min(int(256 * probability), 255)
    ties = np.flatnonzero(octets == level)
    erased = np.less(octets, level, out=octets.view(np.bool_))
    erased[ties] = rng.random(len(ties)) < 256 * probability - level
    pattern = erased.view(np.int8)
    return np.negative(pattern, out=pattern).reshape(frames, n)
