"""From an electroglottogram (EGG) to the closings and openings of the vocal folds."""
