"""Web pages that open offline: a sheet whose recordings can be heard and corrected, and the index of a batch."""
