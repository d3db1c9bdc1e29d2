"""What all other parts use: checking arguments, threads, progress bars and storing tables."""
