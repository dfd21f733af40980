# Folds that rest against each other, under more pressure. A model setting, not a disorder.
folds: {rest_gap_mm: -0.1, lung_pressure_pa: 1300, closed_damping: 0.7}
vowel: {oq: 0.35, tilt_hz: 8000}
