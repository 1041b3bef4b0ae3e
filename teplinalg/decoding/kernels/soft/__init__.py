"""Sum-product and Tree-EP, for words from a noisy channel."""
