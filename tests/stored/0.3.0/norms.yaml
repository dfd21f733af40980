# Reference ranges, for `voicereport report --norms` and `voicereport visit --norms`.
# 95 % of the controls lie within `low` and `high`. Each has a 90 % confidence interval,
# whose end is null where the controls are too few to give one.
format: 2
description: 153 healthy German speakers aged 18 to 84 (median 29), in a sound booth (Saarbrücken Voice Database, Pützer and
  Barry), and 49 English speakers aged 18 to 90 (median 32) whose voices were rated normal, in clinics (Perceptual Voice Qualities
  Database, Walden). Speech, AVQI and ABI are from the latter, reading six English sentences. Counting is from 27 healthy
  people at home, on their own devices (Coswara, Indian Institute of Science). Speech F0 by sex adds Mandarin speakers who
  read one English sentence (speechocean762, Zhang and others).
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
      avqi: {n: 49, median: 1.566, high: 2.9883, high_interval: [2.4409, null]}
      abi: {n: 49, median: 2.4838, high: 4.0781, high_interval: [3.4772, null]}
      cpps_span_db: {n: 202, median: 16.041, low: 12.726, low_interval: [12.19, 13.121]}
      hnr_db: {n: 202, median: 23.772, low: 17.896, low_interval: [16.853, 19.018]}
      nhr: {n: 188, median: 0.0055728, high: 0.035751, high_interval: [0.027193, 0.060755]}
      jitter_local_pct: {n: 202, median: 0.38618, high: 1.0804, high_interval: [0.84037, 1.8399]}
      jitter_rap_pct: {n: 202, median: 0.21127, high: 0.70352, high_interval: [0.48377, 1.2098]}
      jitter_ppq5_pct: {n: 202, median: 0.22031, high: 0.50761, high_interval: [0.49197, 0.86447]}
      shimmer_local_pct: {n: 202, median: 3.0068, high: 6.0215, high_interval: [5.4023, 6.3513]}
      shimmer_local_db: {n: 188, median: 0.26276, high: 0.52573, high_interval: [0.46633, 0.56516]}
      shimmer_apq11_pct: {n: 188, median: 2.2909, high: 4.5555, high_interval: [4.2201, 5.0498]}
      f0_median_hz: {n: 202, median: 171.97, low: 87.574, low_interval: [82.463, 94.309], high: 283.81, high_interval: [263.58,
          344.13]}
      f0_sd_st: {n: 49, median: 0.25857, high: 1.0498, high_interval: [0.55484, null]}
      speech_f0_mean_hz: {n: 49, median: 171.66, low: 86.779, low_interval: [null, 93.148], high: 268.55, high_interval: [
          247.35, null]}
      speech_f0_sd_st: {n: 49, median: 2.6646, low: 1.6094, low_interval: [null, 1.8138]}
      speech_cpps_db: {n: 49, median: 9.617, low: 7.6402, low_interval: [null, 8.0584]}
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
      speech_f0_mean_hz: {n: 71, median: 214.25, low: 144.35, low_interval: [null, 167.65], high: 277.83, high_interval: [
          257.11, null]}
  m:
    rows: 97
    ages: [18.0, 34.0, 71.0]
    ranges:
      cpps_span_db: {n: 97, median: 18.024, low: 13.24, low_interval: [12.519, 14.419]}
      hnr_db: {n: 97, median: 23.456, low: 17.916, low_interval: [16.853, 19.062]}
      nhr: {n: 89, median: 0.0065257, high: 0.039997, high_interval: [0.027193, 0.35633]}
      jitter_local_pct: {n: 97, median: 0.4286, high: 0.99159, high_interval: [0.81411, 2.4348]}
      jitter_rap_pct: {n: 97, median: 0.2224, high: 0.59476, high_interval: [0.44673, 1.5858]}
      jitter_ppq5_pct: {n: 97, median: 0.25376, high: 0.51143, high_interval: [0.45265, 1.1578]}
      shimmer_local_pct: {n: 97, median: 3.3104, high: 6.212, high_interval: [6.0041, 8.7383]}
      shimmer_local_db: {n: 89, median: 0.30008, high: 0.57012, high_interval: [0.52434, 1.3771]}
      shimmer_apq11_pct: {n: 89, median: 2.988, high: 5.7021, high_interval: [4.5585, 6.8126]}
      f0_median_hz: {n: 97, median: 119.84, low: 83.22, low_interval: [null, 90.057], high: 176.19, high_interval: [169.95,
          null]}
      speech_f0_mean_hz: {n: 39, median: 122.72, low: 84.995, low_interval: [null, 93.148], high: 178.31, high_interval: [
          169.37, null]}
counting:
  any:
    rows: 27
    ranges:
      speech_f0_sd_st: {n: 27, median: 1.3241, low: 0.42895, low_interval: [null, 0.96361]}
      speech_cpps_db: {n: 27, median: 7.832, low: 4.8538, low_interval: [null, 5.5692]}
by_age:
- sex: any
  ages: [6.0, 11.0]
  source: 'Speech F0: 46 Mandarin-speaking children aged 6 to 11, reading one English sentence (speechocean762, Zhang and
    others).'
  ranges:
    speech_f0_mean_hz: {n: 46, median: 240.59, low: 184.68, low_interval: [null, 210.46], high: 311.67, high_interval: [272.51,
        null]}
- sex: f
  ages: [12.0, 17.0]
  source: 'Speech F0: the mean of German speakers in conversation (PubMed 29807693), with the spread of our adults.'
  ranges:
    speech_f0_mean_hz: {n: 1274, median: 214.6, low: 153.0, high: 300.4}
- sex: f
  ages: [40.0, 79.0]
  source: 'Speech F0: the mean of German speakers in conversation (PubMed 27370073), with the spread of our adults.'
  ranges:
    speech_f0_mean_hz: {n: 1318, median: 168.5, low: 125.3, high: 226.6}
- sex: m
  ages: [40.0, 79.0]
  source: 'Speech F0: the mean of German speakers in conversation (PubMed 27370073), with the spread of our adults.'
  ranges:
    speech_f0_mean_hz: {n: 1154, median: 111.9, low: 77.7, high: 161.1}
levels: null
