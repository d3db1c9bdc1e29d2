"""Whether a stored file is what the config and the code now make. Start with receipts.py."""
