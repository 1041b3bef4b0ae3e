import numpy as np
import pytest

from teplinalg.gf2.packed import pack, unpack


@pytest.mark.parametrize("count", [1, 7, 8, 9, 63, 64])
def test_row_i_becomes_bit_i(count):
    bits = np.random.default_rng(count).integers(0, 2, (count, 5), np.int8)
    assert pack(bits).tolist() == [sum(int(b) << i for i, b in enumerate(c)) for c in bits.T]
    assert np.array_equal(unpack(pack(bits), count), bits)
