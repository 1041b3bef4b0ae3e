"""Up to which erasure probability does a very long code decode?"""
