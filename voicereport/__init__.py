"""voicereport."""
