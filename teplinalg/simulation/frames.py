"""One chunk of a Monte Carlo run: draw codes and noise, decode, and count."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..algebra.words import Array, as_one_word
from ..codes.code import Code
from ..decoding.decode import METHODS, decode
from .rates import Counts, Setting
from .source import Source, spawn

Decoder: TypeAlias = Callable[[Code, Array], Any]

_BATCH_BITS, _BATCH_FRAMES, _CHUNK_CODES = 2**24, 4096, 32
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
    setting: Setting
    decoders: Mapping[str, Decoder]
    seed: int

    @property
    def batch_size(self) -> int:
        size = max(1, min(_BATCH_BITS // self.source.n, _BATCH_FRAMES))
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
            pattern = erasure_pattern(last - first, self.source.n, chunk.parameter, noise)
            for index in range(first // each, -(-last // each)):
                part = pattern[max(index * each - first, 0) : (index + 1) * each - first]
                for name, wrong in self._erasures(
                    codes[index], part, chunk.methods, messages
                ).items():
                    lost = wrong[wrong >= self.setting.min_residual]
                    groups[name][index] += Counts.of_frames(len(part), lost)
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
        if own := [name for name in methods if name in self.decoders]:
            sent = code.random_codewords(len(pattern), messages)
            wrong |= {name: self._own(name, code, sent, sent | pattern) for name in own}
        return wrong

    def _own(self, name: str, code: Code, sent: Array, received: Array) -> Array:
        wrong = np.empty(len(sent), np.int64)
        for frame, y in enumerate(received):
            answer: Any = self.decoders[name](code, y)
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
