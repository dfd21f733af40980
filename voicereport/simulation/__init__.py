"""Voices whose truth is known."""
