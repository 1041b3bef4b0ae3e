"""Whole numbers of nodes from expected ones, with the same number of edges on both sides."""

import numpy as np

from ..gf2.words import Array

_UNDECIDED = 10
"""For how many degrees a side, those nearest to a tie, both roundings are tried."""


def degree_sequences(variables: dict[int, float], checks: dict[int, float]) -> tuple[Array, Array]:
    """The degree of each variable and of each check, falling, from the expected count of each."""
    left, right = np.array(list(variables)), np.array(list(checks))
    left_counts, left_errors = _roundings(np.array(list(variables.values())))
    right_counts, right_errors = _roundings(np.array(list(checks.values())))
    exact = left_counts.sum(axis=1) == round(sum(variables.values()))
    left_counts, left_errors = left_counts[exact], left_errors[exact]
    some = right_counts.any(axis=1)
    if not some.any():
        raise ValueError("the ensemble has no check at this length; choose a larger n")
    right_counts, right_errors = right_counts[some], right_errors[some]

    surplus = (left_counts @ left)[:, None] - right_counts @ right
    errors = np.where(
        abs(surplus) == abs(surplus).min(), left_errors[:, None] + right_errors, np.inf
    )
    i, j = np.unravel_index(errors.argmin(), errors.shape)
    variable_degrees = np.repeat(left, left_counts[i])[::-1]
    check_degrees = np.repeat(right, right_counts[j])[::-1].copy()

    each, rest = divmod(abs(surplus[i, j]), len(check_degrees))
    change = each + (np.arange(len(check_degrees)) < rest)
    check_degrees += np.sign(surplus[i, j]) * change
    if check_degrees.min() < 1:
        raise ValueError("the check degrees cannot be met at this length; choose a larger n")
    return variable_degrees, np.sort(check_degrees)[::-1]


def _roundings(expected: Array) -> tuple[Array, Array]:
    """Rows of counts near `expected`, and their squared errors."""
    counts = np.floor(expected + 1e-6).astype(np.int64)
    remainders = expected - counts
    fractional = np.argsort(-remainders, kind="stable")[: np.count_nonzero(remainders > 1e-6)]
    first = max(0, min(round(remainders.sum()) - _UNDECIDED // 2, len(fractional) - _UNDECIDED))
    counts[fractional[:first]] += 1
    undecided = fractional[first : first + _UNDECIDED]
    options = np.tile(counts, (2 ** len(undecided), 1))
    options[:, undecided] += (np.arange(len(options))[:, None] >> np.arange(len(undecided))) & 1
    return options, ((options - expected) ** 2).sum(axis=1)
