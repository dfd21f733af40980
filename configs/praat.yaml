extends: default
description: The numbers of Praat's Voice report, at its standard settings

methods:
  pitch: praat
  cycles: praat

measures: [f0, voicing, jitter, shimmer, hnr, egg]

span:
  part: whole

perturbation:
  max_period_factor: 1.3
  max_amplitude_factor: 1.6
