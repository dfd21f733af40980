# Reference ranges, for `voicereport report --norms` and `voicereport visit --norms`.
# 95 % of the controls lie within `low` and `high`. Each has a 90 % confidence interval,
# whose end is null where the controls are too few to give one.
format: 2
description: 153 healthy German speakers aged 18 to 84 (median 29), in a sound booth (Saarbrücken Voice Database, Pützer and
  Barry), and 49 English speakers aged 18 to 90 (median 32) whose voices were rated normal, in clinics (Perceptual Voice Qualities
  Database, Walden). Speech, AVQI and ABI are from the latter, reading six English sentences. Counting is from 27 healthy
  people at home, on their own devices (Coswara, Indian Institute of Science).
version: 0.3.0
pipeline: default
analysis_hash: h8396c3c9
settings_hashes: [h2d7f2058, he0fe4f89]
sound: a
values: corrected
groups:
  any:
    rows: 202
    ages: [18.0, 29.0, 90.0]
    ranges:
      avqi: {n: 49, median: 1.566, high: 3.0485, high_interval: [2.441, null]}
      abi: {n: 49, median: 2.4838, high: 4.0298, high_interval: [3.4772, null]}
      cpps_span_db: {n: 201, median: 16.037, low: 12.725, low_interval: [12.19, 13.121]}
      hnr_db: {n: 201, median: 23.753, low: 17.895, low_interval: [16.853, 19.018]}
      nhr: {n: 187, median: 0.0056107, high: 0.036193, high_interval: [0.027672, 0.060755]}
      jitter_local_pct: {n: 201, median: 0.38994, high: 1.0822, high_interval: [0.84037, 1.8399]}
      jitter_rap_pct: {n: 201, median: 0.21281, high: 0.70587, high_interval: [0.48377, 1.2098]}
      jitter_ppq5_pct: {n: 201, median: 0.22047, high: 0.50774, high_interval: [0.49197, 0.86447]}
      shimmer_local_pct: {n: 201, median: 3.0122, high: 6.0225, high_interval: [5.4023, 6.3513]}
      shimmer_local_db: {n: 187, median: 0.26283, high: 0.52586, high_interval: [0.47895, 0.56516]}
      shimmer_apq11_pct: {n: 187, median: 2.2864, high: 4.5558, high_interval: [4.4833, 5.0498]}
      f0_median_hz: {n: 201, median: 173.2, low: 87.507, low_interval: [82.463, 94.309], high: 284.03, high_interval: [263.58,
          344.13]}
      f0_sd_st: {n: 49, median: 0.25857, high: 1.0498, high_interval: [0.55484, null]}
      speech_f0_mean_hz: {n: 49, median: 171.66, low: 86.779, low_interval: [null, 93.148], high: 268.55, high_interval: [
          247.35, null]}
      speech_f0_sd_st: {n: 49, median: 2.6646, low: 1.6094, low_interval: [null, 1.8138]}
      speech_cpps_db: {n: 49, median: 9.5095, low: 7.592, low_interval: [null, 8.0584]}
  f:
    rows: 105
    ages: [18.0, 22.0, 90.0]
    ranges:
      cpps_span_db: {n: 105, median: 15.092, low: 12.28, low_interval: [11.294, 12.854]}
      hnr_db: {n: 105, median: 24.343, low: 17.223, low_interval: [15.443, 19.852]}
      nhr: {n: 99, median: 0.0047542, high: 0.02976, high_interval: [0.019745, 0.060755]}
      jitter_local_pct: {n: 105, median: 0.36263, high: 1.2889, high_interval: [0.77551, 2.2163]}
      jitter_rap_pct: {n: 105, median: 0.20666, high: 0.8493, high_interval: [0.47427, 1.4343]}
      jitter_ppq5_pct: {n: 105, median: 0.21031, high: 0.55605, high_interval: [0.44615, 0.98295]}
      shimmer_local_pct: {n: 105, median: 2.7879, high: 4.7345, high_interval: [4.2, 5.2978]}
      shimmer_local_db: {n: 99, median: 0.24331, high: 0.4279, high_interval: [0.37036, 0.50463]}
      shimmer_apq11_pct: {n: 99, median: 1.9891, high: 3.4468, high_interval: [2.8107, 4.187]}
      f0_median_hz: {n: 105, median: 219.75, low: 144.41, low_interval: [null, 152.58], high: 313.75, high_interval: [275.57,
          null]}
  m:
    rows: 97
    ages: [18.0, 34.0, 71.0]
    ranges:
      cpps_span_db: {n: 96, median: 17.96, low: 13.237, low_interval: [12.519, 14.419]}
      hnr_db: {n: 96, median: 23.405, low: 17.915, low_interval: [16.853, 19.062]}
      nhr: {n: 88, median: 0.0066123, high: 0.040024, high_interval: [0.027193, 0.35633]}
      jitter_local_pct: {n: 96, median: 0.43249, high: 0.9997, high_interval: [0.81411, 2.4348]}
      jitter_rap_pct: {n: 96, median: 0.22357, high: 0.60135, high_interval: [0.44673, 1.5858]}
      jitter_ppq5_pct: {n: 96, median: 0.25406, high: 0.51316, high_interval: [0.45265, 1.1578]}
      shimmer_local_pct: {n: 96, median: 3.3277, high: 6.2331, high_interval: [6.0041, 8.7383]}
      shimmer_local_db: {n: 88, median: 0.30083, high: 0.57062, high_interval: [0.52434, 1.3771]}
      shimmer_apq11_pct: {n: 88, median: 3.0224, high: 5.7673, high_interval: [4.5585, 6.8126]}
      f0_median_hz: {n: 96, median: 119.64, low: 83.178, low_interval: [null, 90.057], high: 176.25, high_interval: [169.95,
          null]}
counting:
  any:
    rows: 27
    ages: [21.0, 27.0, 62.0]
    ranges:
      speech_f0_sd_st: {n: 27, median: 1.3241, low: 0.42895, low_interval: [null, 0.94528]}
      speech_cpps_db: {n: 27, median: 7.8625, low: 4.8538, low_interval: [null, 5.5692]}
