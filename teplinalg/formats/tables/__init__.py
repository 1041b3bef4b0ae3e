"""Formats that are just lines of numbers. Only the numbers can tell them apart."""
