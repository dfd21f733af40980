# The left fold is tuned higher than the right. A model setting, not a disorder.
folds: {skew: 1.2}
