"""From a config to files: the config, what made each result, checksums and the report."""
