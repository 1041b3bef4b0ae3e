"""The column operators, decoder states, and the rules and orders that lead between them."""
