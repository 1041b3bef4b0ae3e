"""Formats that hold one matrix, and that a signature or a heading marks."""
