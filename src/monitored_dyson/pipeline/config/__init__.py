"""From YAML files and flags to a validated config. Start with loading.py."""
