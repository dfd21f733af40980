"""From a recording to the instants at which the glottis closes."""
