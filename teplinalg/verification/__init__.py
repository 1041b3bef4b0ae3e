"""Testing other people's decoders, on the problems where decoders break."""
