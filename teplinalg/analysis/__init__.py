"""What an ensemble does on average: thresholds, graph evolution, scaling laws."""
