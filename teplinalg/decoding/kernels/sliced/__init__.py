"""Batches, with one bit of each of 512 words in one vector."""
