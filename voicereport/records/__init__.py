"""Stored reports: reading them back, and what moved between two."""
