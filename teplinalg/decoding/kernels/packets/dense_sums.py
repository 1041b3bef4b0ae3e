"""A dense matrix times rows of bytes, by the method of the four Russians.

The inputs are taken b at a time, and a table holds all 2^b sums of each group. An output then needs
one row of each table, in place of about b / 2 inputs.
"""

import numpy as np

from ...._runtime.interrupts import checkpoint
from ...._runtime.jit import inline, int64, kernel
from ....gf2.dense.strips import MAX_DENSE_BYTES
from ....gf2.sums import Sums
from ....gf2.words import Array

_TABLES = 4
"""So many tables are in use together, which is about what the cache holds."""


def dense_sums(
    matrix: Array, columns: Array, inputs: Array, outputs: Array, scratch: int
) -> tuple[Sums, int]:
    """Sums that add `matrix[:, columns] @ inputs` to the outputs, and the end of their scratch.

    The rows of `matrix` are packed into uint64.
    """
    width = min(range(1, 7), key=lambda b: (2**b - b - 1 + len(outputs) * (1 - 0.5**b)) / b)
    groups = -(-len(inputs) // width)
    count = (groups << width) + -(-groups // _TABLES) * len(outputs)
    if 4 * (_TABLES + 3) * count > MAX_DENSE_BYTES:
        raise ValueError(
            f"these packets need a dense core of {len(outputs):,} rows, which would take over "
            "1 GiB; wait for more packets, or use shorter blocks"
        )
    sums = Sums(*(np.empty(length, np.uint32) for length in (count, count, (_TABLES + 1) * count)))
    rows, tables = np.ascontiguousarray(matrix), np.empty((_TABLES, 2**width), np.int64)
    count, end = _fill(rows, columns, inputs, outputs, scratch, width, tables, sums)
    sums = Sums(sums.targets[:count], sums.lengths[:count], sums.sources[:end])
    return sums, scratch + (min(groups, _TABLES) << width)


@inline
def _table(
    inputs: Array, scratch: int, table: Array, sums: Sums, count: int, end: int
) -> tuple[int, int]:
    """Note the row with the sum of each subset of `inputs`, and add the sums that fill them."""
    for bit, row in enumerate(inputs):
        table[1 << bit] = row
        for rest in range(1, 1 << bit):
            table[(1 << bit) + rest] = sums.targets[count] = scratch + (1 << bit) + rest
            sums.lengths[count], sums.sources[end], sums.sources[end + 1] = 2, row, table[rest]
            count, end = count + 1, end + 2
    return count, end


@kernel
def _fill(
    matrix: Array,
    columns: Array,
    inputs: Array,
    outputs: Array,
    scratch: int,
    width: int,
    tables: Array,
    sums: Sums,
) -> tuple[int, int]:
    count = end = 0
    for first in range(0, len(inputs), _TABLES * width):
        groups = range(first, min(first + _TABLES * width, len(inputs)), width)
        for index, group in enumerate(groups):
            own = scratch + (index << width)
            count, end = _table(inputs[group : group + width], own, tables[index], sums, count, end)
        for row, output in enumerate(outputs):
            sums.sources[end], start, end = output, end, end + 1
            for index, group in enumerate(groups):
                subset = 0
                for bit, column in enumerate(columns[group : group + width]):
                    subset |= (
                        int64(matrix[row, np.uint64(column >> 6)]) >> (column & 63) & 1
                    ) << bit
                sums.sources[end] = tables[index, subset]
                end += subset != 0
            sums.targets[count], sums.lengths[count] = output, end - start
            count += 1
        checkpoint(len(outputs) * _TABLES * width)
    return count, end
