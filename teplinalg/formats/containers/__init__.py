"""Formats that hold named arrays, of which one is the matrix."""
