"""What all other parts use: checking arguments, limiting threads and storing tables."""
