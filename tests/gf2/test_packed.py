import galois
import numpy as np
import pytest

from teplinalg.gf2.packed import TABLE_ROWS, eliminate, pack, unpack


@pytest.mark.parametrize("shape", [(1, 1), (5, 64), (64, 65), (70, 9), (130, 200), (200, 128)])
@pytest.mark.parametrize("density", [0.02, 0.5])
def test_elimination_gives_the_reduced_echelon_form_of_galois(shape, density):
    bits = (np.random.default_rng(1).random(shape) < density).astype(np.uint8)
    width = shape[1] // 64 + 1
    padded = np.pad(bits, [(0, 0), (0, 64 * width - shape[1])])
    matrix = np.packbits(padded, bitorder="little").view("<u8")
    pivots = np.empty(shape[0], np.int32)
    rank = eliminate(matrix, width, shape[1], pivots, np.empty(TABLE_ROWS * width, np.uint64))
    rows = np.unpackbits(matrix.view(np.uint8), bitorder="little").reshape(padded.shape)
    rows[:rank] = rows[np.argsort(pivots[:rank])]
    assert np.array_equal(rows[:, : shape[1]], galois.GF2(bits).row_reduce())


@pytest.mark.parametrize("count", [1, 7, 8, 9, 63, 64])
def test_row_i_becomes_bit_i(count):
    bits = np.random.default_rng(count).integers(0, 2, (count, 5), np.int8)
    assert pack(bits).tolist() == [sum(int(b) << i for i, b in enumerate(c)) for c in bits.T]
    assert np.array_equal(unpack(pack(bits), count), bits)
