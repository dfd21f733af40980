"""Signal processing that several analyzers share."""
