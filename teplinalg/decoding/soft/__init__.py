"""Decoders of log-likelihood ratios: sum-product BP, and Tree-EP."""
