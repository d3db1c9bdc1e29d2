"""From a config to files: the jobs, what made each result, checksums and the command's help."""
