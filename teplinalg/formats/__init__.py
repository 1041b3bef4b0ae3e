"""Reading and writing matrices and words, one module a format."""
