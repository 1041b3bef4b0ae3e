"""From the bytes of a text file to its lines, its cells and a table of numbers."""
