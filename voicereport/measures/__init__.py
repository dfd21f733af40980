"""From tracks to numbers. An undefined number is NaN, never 0."""
