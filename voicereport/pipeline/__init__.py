"""From YAML to typed settings, and from settings and files to rows."""
