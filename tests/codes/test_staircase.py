import numpy as np
import pytest
from oracles import dense

import teplinalg as tl


def matrix_of_the_rfc(k, n, n1, seed):
    """Sections 5.7 and 6.2 of RFC 5170, step by step on a dense matrix."""

    def rand(bound):
        nonlocal seed
        seed = 16807 * seed % 0x7FFFFFFF
        return int(float(seed) * bound / 0x7FFFFFFF)

    m = n - k
    H, u, t = np.zeros((m, k), int), [h % m for h in range(n1 * k)], 0
    for j in np.arange(k).repeat(n1):
        if all(H[row, j] for row in u[t:]):
            while H[i := rand(m), j]:
                pass
            H[i, j] = 1
        else:
            while H[u[i := t + rand(n1 * k - t)], j]:
                pass
            H[u[i], j], u[i], t = 1, u[t], t + 1
    for row in H:
        while row.sum() < 2:
            row[rand(k)] = 1
    return np.hstack([H, np.eye(m) + np.eye(m, k=-1)])


@pytest.mark.parametrize("sizes", [(2, 5, 3), (10, 15, 4), (30, 37, 5), (9, 16, 5), (5, 60, 3)])
def test_the_matrix_is_that_of_the_rfc(sizes):
    for seed in *range(1, 30), 2**31 - 2:
        code = tl.staircase_code(*sizes, seed)
        assert np.array_equal(dense(code.H), matrix_of_the_rfc(*sizes, seed))
    assert code.message_positions.tolist() == list(range(sizes[0]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((10, 12), "k \\+ n1 = 13"), ((10, 20, 3, 2**31 - 1), "seed must be at most")],
)
def test_numbers_that_the_rfc_does_not_allow(arguments, message):
    with pytest.raises(ValueError, match=message):
        tl.staircase_code(*arguments)
