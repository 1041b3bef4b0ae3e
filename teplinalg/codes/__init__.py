"""Codes, ensembles and channels."""
