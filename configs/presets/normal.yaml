# The standard values: for the folds, those of the paper.
folds: {}
vowel: {}
