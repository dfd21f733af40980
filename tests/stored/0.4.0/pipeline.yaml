format: 1
description: "Sustained vowels, by the most accurate methods"

methods:
  pitch: auto  # auto, wcepd, sff, praat, egg
  cycles: matched  # matched, salience, praat, egg
  gci: loma  # loma, sff, egg

measures:
  - f0
  - voicing
  - tremor
  - jitter
  - shimmer
  - hnr
  - cpps
  - spl
  - egg
  - source
  - trust
  - close
  - recording

# Your own limits, such as `jitter_local_pct: {max: 1.0}`.
limits:
  jitter_local_pct: {max: 1.5}

# The part of each recording that is measured.
span:
  # The steady part of the chosen vowel, or everything: one of steady, whole.
  part: steady
  # With part: whole, a report tracks this much sound on each side of a TextGrid
  # interval: a number from 0 to 1.
  context_s: 0

# The default cycles.
matched:
  # How firmly the marks follow the pitch track: a number from 0.5 to 50.
  period_cost: 3
  # Of the whitened cycle, or Praat's RMS: one of excitation, waveform.
  amplitude: excitation
  # Estimate the noise in each mark and size, and take it out of jitter and
  # shimmer: true or false.
  noise_floor: true

# Cycles from sample saliences.
salience:
  # Lowest F0, and the band-pass's lower edge: a number from 20 to 500.
  f0_min_hz: 60
  # Highest F0: a number from 50 to 1500.
  f0_max_hz: 400
  # The band-pass's upper edge: a number from 200 to 3500.
  lowpass_hz: 1000
  # Time the cycles before integration, or after it as published: one of
  # waveform, integrated.
  timing: waveform

# Single frequency filtering.
sff:
  # The filters' r, at 8 kHz: a number from 0.9 to 0.9995.
  pole_radius: 0.995
  # The same for closures; less memory loses fewer: a number from 0.9 to 0.9995.
  closure_pole_radius: 0.96
  # Distance between channels: a number from 2 to 200.
  spacing_hz: 10
  # Length of the saliency's window: a number from 0.02 to 0.2.
  window_s: 0.06
  # Flatten the spectrum first, so that a formant cannot pass for the pitch:
  # true or false.
  flatten: true
  # Lowest perceived pitch: a number from 20 to 500.
  floor_hz: 40
  # Highest perceived pitch: a number from 50 to 1000.
  ceiling_hz: 1000
  # Least impulse, as a share of the strongest nearby: a number from 0 to 1.
  impulse_threshold: 0.01
  # Frames with less have no pitch: a number from 0 to 1.
  min_saliency: 0.1

# The default pitch tracker.
auto:
  # Lowest pitch: a number from 25 to 1000.
  floor_hz: 40
  # Highest pitch: a number from 50 to 1600.
  ceiling_hz: 1100
  # Narrow the range to each recording: true or false.
  fit_range: true
  # Above 0, more frames count as voiced: a number from -0.3 to 0.3.
  voicing_bias: 0

# Pitch by wavelets and the cepstrum.
wcepd:
  # Lowest pitch: a number from 40 to 300.
  floor_hz: 50
  # Highest pitch: a number from 100 to 740.
  ceiling_hz: 600
  # Threshold on S, in samples at 20 kHz: a number from 1 to 1000.
  max_movement: 40
  # Follow the recording's level, or use energy_db: one of relative, absolute.
  energy: relative
  # The absolute threshold, for 16-bit sample values: a number from 0 to 130.
  energy_db: 76
  # The relative threshold, under the loudest frame so far: a number from 5 to
  # 100.
  energy_range_db: 20
  # Shorter runs are removed and shorter gaps bridged: a number from 0 to 100.
  correction_ms: 18
  # Centre S on its frame, which looks 8 ms further ahead: true or false.
  centre_voicing: true

# Praat's pitch analysis and pulses.
praat:
  # Lowest pitch; sets the window: a number from 20 to 1000.
  floor_hz: 75
  # Highest pitch: a number from 50 to 2000.
  ceiling_hz: 600
  # Cross-correlation or autocorrelation: one of cc, ac.
  correlation: cc
  # Candidates per frame, the unvoiced one included: a whole number from 2 to
  # 100.
  candidates: 15
  # Frames under this share of the peak are silent: a number from 0 to 1.
  silence_threshold: 0.03
  # Strength of the unvoiced candidate: a number from 0 to 1.
  voicing_threshold: 0.45
  # Favour for higher candidates, per octave: a number from 0 to 1.
  octave_cost: 0.01
  # Cost of a pitch change, per octave: a number from 0 to 10.
  octave_jump_cost: 0.35
  # Cost of a change in voicing: a number from 0 to 10.
  voiced_unvoiced_cost: 0.14

# Electroglottograph analysis.
egg:
  # How the open phase is found: one of howard, degg, threshold.
  oq_method: howard
  # Contact level for `threshold`, as a share of the range: a number from 0.05
  # to 0.95.
  threshold: 0.35
  # Drift below this is removed: a number from 1 to 200.
  highpass_hz: 30
  # Noise above this is removed: a number from 1500 to 9000.
  lowpass_hz: 4000
  # Closings further apart than one such period span a break: a number from 10
  # to 500.
  f0_min_hz: 25

# Closures from lines of maximum amplitude.
loma:
  # Analyse the LPC residual, the waveform, or their mean: one of blend, lpc,
  # none.
  prefilter: blend
  # Choose lines across periods, or by the published rules: one of chain, paper.
  selection: chain
  # Cost of a link between scales, per squared period of the scale: a number
  # from 0 to 100.
  stiffness: 2

# Which periods and amplitudes count for jitter and shimmer.
perturbation:
  # Largest ratio of neighbouring periods: a number from 1 to 100.
  max_period_factor: 1.8
  # Largest ratio of neighbouring amplitudes: a number from 1 to 100.
  max_amplitude_factor: 3
  # Shortest period; 0 for 0.8 / pitch ceiling: a number from 0 to 0.05.
  period_floor_s: 0
  # Longest period; 0 for 1.25 / pitch floor: a number from 0 to 0.2.
  period_ceiling_s: 0

# Formants, and the harmonics that are corrected for them.
formants:
  # Take five formants under this, as Praat does; 0 fits each voice by itself: a
  # number from 0 to 8000.
  ceiling_hz: 0
  # Fit the closed phase alone in voices above about 300 Hz, or in all: one of
  # high, always.
  closed_phase: high
  # Time between frames, rounded to whole frames of the pitch track: a whole
  # number from 5 to 100.
  step_ms: 10

# `voicereport visit`: the words that declare a task.
tasks:
  # Left out by name: words, with spaces between them; a hyphen joins those of a
  # phrase.
  skip: "skip ignore discard practice calibration calib audio-check room-tone room-noise silence breath breaths breathing respiration cough coughs kalibrierung atmen atmung husten kalibratie ademen ademhaling hoesten etalonnage toux calibracion respiracion tos calibrazione respiro tosse calibracao respiracao"
  # Sustained /s/: words, with spaces between them; a hyphen joins those of a
  # phrase.
  s: "s ss sss"
  # Sustained /z/: words, with spaces between them; a hyphen joins those of a
  # phrase.
  z: "z zz zzz"
  # Phonation time: words, with spaces between them; a hyphen joins those of a
  # phrase.
  mpt: "mpt phonation-time max-phonation maximum-phonation tonhaltedauer thd phonationsdauer phonationszeit mft fonatietijd fonatieduur tmp temps-de-phonation temps-maximum temps-maximal tmf tiempo-de-fonacion tiempo-maximo tempo-di-fonazione tempo-massimo tempo-de-fonacao tempo-maximo"
  # Softest voice: words, with spaces between them; a hyphen joins those of a
  # phrase.
  soft: "soft softest softly quiet quietest il leise leiseste leisester zacht zachtst zachtste doux douce faible suave voz-baja piano pianissimo debole fraco fraca voz-baixa"
  # Loudest voice: words, with spaces between them; a hyphen joins those of a
  # phrase.
  loud: "loud loudest loudly loudness shout laut lauteste lautester rufstimme luid luidst luidste fort forte fortissimo fuerte voz-alta"
  # Glide: words, with spaces between them; a hyphen joins those of a phrase.
  glide: "glide glides gliding glissando siren pitch-range low-to-high high-to-low gleitton gleittone gleittoene sirene tonumfang stimmumfang glijtoon glijtonen glisando sirena"
  # Lowest pitch: words, with spaces between them; a hyphen joins those of a
  # phrase.
  low: "low lowest tief tiefste tiefster laag laagst laagste grave tono-bajo basso tom-baixo"
  # Highest pitch: words, with spaces between them; a hyphen joins those of a
  # phrase.
  high: "high highest fh hoch hochste hochster hoechste hoechster hoog hoogst hoogste aigu aigue agudo tono-alto acuto tom-alto"
  # Repeated syllables: words, with spaces between them; a hyphen joins those of
  # a phrase.
  ddk: "ddk amr smr pataka papapa tatata kakaka puhtuhkuh diadochokinesis diadochokinetic diadochokinese diadococinesie diadococinesia diadococinesi"
  # Counting: words, with spaces between them; a hyphen joins those of a phrase.
  counting: "counting count zahlen zaehlen tellen compter comptage contar conteo contare conteggio contagem"
  # Free speech: words, with spaces between them; a hyphen joins those of a
  # phrase.
  free: "free-speech spontaneous conversation monologue interview picture-description story-recall cinderella-story open-response productive-vocabulary animal-fluency random-item stroop spontan spontansprache freie-rede gesprach gespraech spontaan spontane gesprek parole-libre spontanee habla-libre espontanea conversacion spontaneo conversazione conversa"
  # Reading: words, with spaces between them; a hyphen joins those of a phrase.
  speech: "reading read read-aloud passage text sentence sentences cs rainbow caterpillar grandfather north-wind lesetext lesen satz satze nordwind lezen tekst zinnen papa-en-marloes lecture texte phrase phrases lectura texto frase frases lettura testo brano frasi leitura"
  # Sustained /a/: words, with spaces between them; a hyphen joins those of a
  # phrase.
  a: "a aa aaa ah aah vowel vowels sv sustained prolonged vokal klinker voyelle vocal vocale vogal"
  # Another vowel: words, with spaces between them; a hyphen joins those of a
  # phrase.
  i: ""

# `voicereport score`.
score:
  # Between the lines of a one-column F0 file: a number from 0.0001 to 1.
  reference_step_s: 0.015
  # Reference closures further apart span a pause: a number from 0.002 to 0.1.
  longest_period_s: 0.02

# `simulate --method folds`; the standard values are those of Table I in Liljencrants (1991).
folds:
  # M, of each fold: a number from 0.01 to 2.
  mass_g: 0.2
  # i; the moment of inertia is M times its square: a number from 0.5 to 10.
  gyration_radius_mm: 1.5
  # s, left over right resonance frequency: a number from 0.1 to 10.
  skew: 1
  # r, rotational over translational resonance frequency: a number from 0.2 to
  # 5.
  rotation_ratio: 1.4
  # k, the deflection that doubles the open stiffness: a number from 0.05 to
  # 100.
  open_critical_mm: 1
  # K, the same for closed folds: a number from 0.05 to 100.
  closed_critical_mm: 0.5
  # d, 1 / Q of open folds: a number from 0 to 5.
  open_damping: 0.1
  # e, 1 / Q of closed folds: a number from 0 to 5.
  closed_damping: 0.5
  # f, geometric mean of the resonances: a number from 30 to 1000.
  base_frequency_hz: 140
  # y, on each side: a number from -1 to 2.
  rest_gap_mm: 0.05
  # v, added at the trailing edge on each side: a number from -1 to 1.
  rest_rotation_mm: 0
  # P: a number from 0 to 10000.
  lung_pressure_pa: 1000
  # a, sets the tract's impedance: a number from 0.2 to 100000.
  tract_area_cm2: 4
  # h, the formant that loads the folds: a number from 50 to 2000.
  tract_formant_hz: 500
  # q, its bandwidth over its frequency: a number from 0.01 to 2.
  tract_damping: 0.1
  # A, sets the trachea's impedance: a number from 0.2 to 100000.
  trachea_area_cm2: 1
  # H: a number from 50 to 2000.
  trachea_formant_hz: 500
  # Q: a number from 0.01 to 2.
  trachea_damping: 0.1
  # Length of the folds; our choice: a number from 3 to 30.
  length_mm: 17
  # Depth of the glottis along the flow; our choice: a number from 1 to 10.
  depth_mm: 4.6
  # Takes the place of lung_pressure_pa: pairs of seconds and values, as "0:0
  # 0.5:1".
  lung_pressure_contour: ""
  # Takes the place of base_frequency_hz: pairs of seconds and values, as "0:0
  # 0.5:1".
  base_frequency_contour: ""
  # Takes the place of rest_gap_mm: pairs of seconds and values, as "0:0 0.5:1".
  rest_gap_contour: ""
  # Colours the sound; does not act on the folds: one of a, e, i, o, u.
  vowel: a
  # Length: a number from 0.3 to 60.
  duration_s: 1
  # Time steps to each sample at 44.1 kHz: a whole number from 1 to 64.
  substeps: 1

# `simulate --method vowel`.
vowel:
  # Sets the formants: one of a, e, i, o, u.
  vowel: a
  # Mean F0, or the first of a glide: a number from 30 to 1200.
  f0_hz: 120
  # Length, with 40 ms of silence at each end: a number from 0.3 to 60.
  duration_s: 2
  # Sample rate: a whole number from 8000 to 96000.
  rate_hz: 44100
  # Local jitter (not a standard deviation): a number from 0 to 30.
  jitter_pct: 0.3
  # Local shimmer of the pulses: a number from 0 to 35.
  shimmer_pct: 2
  # Voice over added white noise: a number from -20 to 200.
  snr_db: 50
  # Open quotient: a number from 0.2 to 0.9.
  oq: 0.6
  # Corner of the source's extra 6 dB per octave: a number from 200 to 20000.
  tilt_hz: 2500
  # Rate of both tremors: a number from 0.5 to 20.
  tremor_rate_hz: 5
  # Peak deviation of F0: a number from 0 to 20.
  tremor_extent_pct: 0
  # Peak deviation of the amplitude: a number from 0 to 80.
  amplitude_tremor_pct: 0
  # Periods are this much longer and shorter in turn: a number from 0 to 20.
  period_doubling_pct: 0
  # Pulses are this much stronger and weaker in turn: a number from 0 to 90.
  amplitude_doubling_pct: 0
  # Voice breaks, evenly spread: a whole number from 0 to 100.
  breaks: 0
  # Length of each: a number from 0.02 to 2.
  break_s: 0.1
  # The same seed gives the same sound: a whole number from 0 to 4.29497e+09.
  seed: 0
  # F0 starts at f0_hz, and glides by this many semitones: a number from -48 to
  # 48.
  glide_st: 0
  # The peak, beside the usual half of full scale: a number from -80 to 0.
  peak_db: 0

# `simulate --method pulses`.
pulses:
  # Weaken every other pulse, or move it earlier: one of am, fm.
  modulation: am
  # Pulse rate: a number from 20 to 1000.
  f0_hz: 160
  # At the start; 1 removes the pulse, or moves it half a period: a number from
  # 0 to 1.
  start_depth: 0
  # At the end: a number from 0 to 1.
  end_depth: 1
  # Length: a number from 0.1 to 60.
  duration_s: 1
  # Sample rate; pulses lie on samples: a whole number from 8000 to 96000.
  rate_hz: 8000

# `simulate --method syllables`.
syllables:
  # Syllables: a whole number from 1 to 200.
  count: 9
  # The middle of their F0: a number from 60 to 600.
  f0_hz: 175
  # Sample rate: a whole number from 8000 to 96000.
  rate_hz: 44100
  # Voice over added white noise: a number from -20 to 200.
  snr_db: 50
  # The peak, beside the usual half of full scale: a number from -80 to 0.
  peak_db: 0
  # The same seed gives the same sound: a whole number from 0 to 4.29497e+09.
  seed: 0
  # How far a syllable's F0 may lie from the middle: a number from 0 to 40.
  spread_pct: 14
  # Voice over a steady background; 200 adds none: a number from 0 to 200.
  room_snr_db: 200
