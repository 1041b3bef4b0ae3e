"""Order-independence: checked on a matrix, and proved for all of them."""
