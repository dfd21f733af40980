"""Plots of tracks, with the numbers that only they need."""
