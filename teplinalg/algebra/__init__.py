"""Sparse matrices over GF(2), the column operators, and the literal decoding engine."""
