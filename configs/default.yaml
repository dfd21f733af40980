# A setting that is not named here has its analyzer's default; `voicereport pipelines default` shows them all.
format: 1
description: Sustained vowels, by the most accurate methods

methods:
  pitch: auto
  cycles: matched
  gci: loma

measures: [f0, voicing, tremor, jitter, shimmer, hnr, cpps, spl, source, trust, close, recording, egg]

# Matched cycles hold through great irregularity, and Praat's limits would leave out just the largest changes.
perturbation:
  max_period_factor: 1.8
  max_amplitude_factor: 3
