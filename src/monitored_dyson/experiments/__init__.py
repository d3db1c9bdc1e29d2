"""One folder a figure, and beside them what the figures share. Start with experiment.py."""
