"""From a recording to one mark and one amplitude for each vocal cycle."""
