"""From a recording to its fundamental frequency (F0), frame by frame."""
