"""The analysis of one recording: its tracks, its measures and its row, each found once."""
