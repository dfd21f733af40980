extends: default
description: Every method at its published constants

methods:
  pitch: wcepd
  cycles: salience
  gci: loma

measures: [f0, voicing, jitter, shimmer, hnr, egg, source, subharmonics]

span:
  part: whole

perturbation:
  max_period_factor: 100  # equation 4 of the salience paper leaves no cycle out
  max_amplitude_factor: 100

salience:
  f0_min_hz: 60
  f0_max_hz: 400
  lowpass_hz: 1000
  timing: integrated

loma:
  prefilter: none
  selection: paper

sff:
  pole_radius: 0.995
  closure_pole_radius: 0.995
  spacing_hz: 10
  window_s: 0.04
  flatten: false

wcepd:
  energy: absolute
  energy_db: 76
  correction_ms: 18
  centre_voicing: false
