"""`Packed`: a dense matrix with 64 entries in a word, its conversions and its product."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..._runtime.interrupts import checkpoint
from ..._runtime.jit import int64, kernel
from ..._runtime.lanes import LANES, WORDS, lowest_one
from ..matrix import from_rows
from ..words import Array
from .strips import TABLES, TILE, add_sums, aligned, strip_of, transpose_tiles


class Packed(NamedTuple):
    words: Array
    """A row of uint64 for each row. Column j is bit j % 64 of word j // 64. Spare bits are 0."""
    columns: int

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.words), self.columns

    @property
    def edges(self) -> int:
        """The number of ones."""
        return int(np.bitwise_count(self.words).sum())

    def strips(self) -> Iterator["Packed"]:
        """Views of 512 columns at a time."""
        for first in range(0, self.columns, LANES):
            words = self.words[:, first // 64 : first // 64 + WORDS]
            yield Packed(words, min(self.columns - first, LANES))

    def transposed(self) -> "Packed":
        m, n = self.shape
        result, tiles = zeros(n, m), -(-m // 64)
        for index, part in enumerate(self.strips()):
            _transpose(strip := strip_of(part.words, 64 * tiles))
            rows = strip.reshape(tiles, 64, WORDS).T.reshape(LANES, tiles)
            result.words[LANES * index : LANES * (index + 1)] = rows[: part.columns]
        return result

    def to_bits(self) -> Array:
        octets = np.ascontiguousarray(self.words).view(np.uint8)
        return np.unpackbits(octets, axis=1, count=self.columns, bitorder="little")

    def to_sparse(self) -> sparse.csr_array:
        start = np.append(0, np.bitwise_count(self.words).sum(axis=1, dtype=np.int64).cumsum())
        _list_ones(np.ascontiguousarray(self.words), columns := np.empty(start[-1], np.int32))
        return from_rows(start, columns, self.columns)


def zeros(m: int, n: int) -> Packed:
    return Packed(np.zeros((m, -(-n // 64)), np.uint64), n)


def units(height: int, rows: Array) -> Packed:
    """The matrix whose column j is the unit vector of `rows[j]`. These must be distinct."""
    matrix, columns = zeros(height, len(rows)), np.arange(len(rows))
    matrix.words[rows, columns // 64] = np.uint64(1) << (columns % 64).astype(np.uint64)
    return matrix


def from_bits(bits: Array) -> Packed:
    """A dense array of 0 and 1, of any real type."""
    if bits.size > 2**16 and bits.strides[0] < bits.strides[1] == bits.shape[0] * bits.itemsize:
        return from_bits(bits.T).transposed()  # stored by columns, and best read that way
    matrix = zeros(*bits.shape)
    octets = np.packbits(bits if bits.itemsize == 1 else bits != 0, axis=1, bitorder="little")
    matrix.words.view(np.uint8)[:, : octets.shape[1]] = octets
    return matrix


def from_lists(start: Array, columns: Array, n: int) -> Packed:
    """The matrix with ones at `columns[start[i]:start[i + 1]]` in row i. Both are uint32."""
    matrix = zeros(len(start) - 1, n)
    _set_ones(start, columns, matrix.words)
    return matrix


def by_strips(function: Callable[[Packed], Array], matrix: Packed, height: int) -> Packed:
    """Apply a linear map to all columns. It takes up to 512, and returns `height` rows of words."""
    result = zeros(height, matrix.columns)
    for part, target in zip(matrix.strips(), result.strips(), strict=True):
        target.words[:] = function(part)[:, : target.words.shape[1]]
    return result


def dense_product(left: Packed, right: Packed) -> Packed:
    words, m = np.ascontiguousarray(left.words), len(left.words)
    choices, tables = np.empty(m, np.uint64), aligned(TABLES, False)

    def product(part: Packed) -> Array:
        source, target = strip_of(part.words, 64 * words.shape[1]), aligned(WORDS * m)
        _multiply(words, source, target, choices, tables)
        return target.reshape(m, WORDS)

    return by_strips(product, right, m)


@kernel
def _multiply(words: Array, source: Array, target: Array, choices: Array, tables: Array) -> None:
    for word in range(words.shape[1]):
        for index in range(TILE):
            tables[index] = source[TILE * word + index]
        for row in range(len(words)):
            choices[row] = words[row, word]
        add_sums(target, choices, int64(0), len(words), tables)
        checkpoint(len(words))


@kernel
def _transpose(strip: Array) -> None:
    transpose_tiles(strip)


@kernel
def _set_ones(start: Array, columns: Array, words: Array) -> None:
    for row in range(len(words)):
        for edge in range(start[row], start[row + 1]):
            words[row, columns[edge] >> 6] |= np.uint64(1) << np.uint64(columns[edge] & 63)


@kernel
def _list_ones(words: Array, columns: Array) -> None:
    count = np.uint64(0)
    for row in range(len(words)):
        for word in range(words.shape[1]):
            bits = words[row, word]
            while bits:
                columns[count] = 64 * word + lowest_one(bits)
                count, bits = count + np.uint64(1), bits & (bits - np.uint64(1))
