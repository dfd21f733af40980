"""Decoding, the choice of channels, and segments."""
