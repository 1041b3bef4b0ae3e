"""Sums of rows of bytes: listing them, and working them out."""
