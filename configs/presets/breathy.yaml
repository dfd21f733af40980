# Folds that rest apart and stay open longer. A model setting, not a disorder.
folds: {rest_gap_mm: 0.4, lung_pressure_pa: 600, open_damping: 0.3}
vowel: {oq: 0.85, tilt_hz: 500, snr_db: 22}
