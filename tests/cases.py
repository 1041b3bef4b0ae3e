"""The public strategies, as most tests take them: with syndromes, and in tuples."""

import dataclasses

from teplinalg import strategies


def problems(max_checks=10, max_variables=12):
    """H, the word sent, the word received, and the syndrome."""
    matrices = strategies.parity_matrices(max_checks, max_variables, min_checks=0)
    needs_merges = strategies.tep_only_problems(max_variables - 3, syndromes=True)
    return (strategies.problems(matrices, syndromes=True) | needs_merges).map(dataclasses.astuple)
