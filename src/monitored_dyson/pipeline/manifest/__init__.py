"""Whether the tables have the content that the manifest records. Start with checksums.py."""
