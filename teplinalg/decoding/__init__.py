"""The compiled erasure decoders."""
