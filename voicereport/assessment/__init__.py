"""The assessment: what was measured and found, as typed values; how one is built; and its row."""
