"""From a recording to a track: pitch, cycles or closures."""
