"""From YAML and overrides to typed settings."""
