"""Dense matrices over GF(2), packed into words, and their elimination by strips of 512 columns."""
