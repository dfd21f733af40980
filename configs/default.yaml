# A setting that is not named here has its analyzer's default; `voicereport pipelines default` shows them all.
format: 1
description: Sustained vowels, by the most accurate methods

methods:
  pitch: auto
  cycles: salience
  gci: loma

measures: [f0, voicing, jitter, shimmer, hnr, egg, source]
