"""The compiled loops. `dispatch.decode_words` is the way in for words with erasures."""
