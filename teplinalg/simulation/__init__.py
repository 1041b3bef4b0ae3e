"""Error rates by experiment: Monte Carlo, one-pass waterfalls, stored results."""
