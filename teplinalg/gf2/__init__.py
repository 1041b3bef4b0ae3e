"""Sparse and packed matrices and words over GF(2), with their kernels."""
