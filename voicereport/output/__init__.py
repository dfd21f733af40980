"""Tables, CSV, JSON, Praat files and plots. Nothing here measures anything."""
