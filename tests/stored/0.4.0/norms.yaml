# Reference ranges, for `voicereport report --norms` and `voicereport visit --norms`.
# 95 % of the controls lie within `low` and `high`. Each has a 90 % confidence interval,
# whose end is null where the controls are too few to give one.
format: 3
description: 153 healthy German speakers aged 18 to 84 (median 29), in a sound booth (Saarbrücken Voice Database, Pützer and
  Barry), and 49 English speakers aged 18 to 90 (median 32) whose voices were rated normal, in clinics (Perceptual Voice Qualities
  Database, Walden). Speech, AVQI and ABI are from the latter, reading six English sentences. Counting is from 27 healthy
  people at home, on their own devices (Coswara, Indian Institute of Science). Speech F0 by sex adds Mandarin speakers who
  read one English sentence (speechocean762, Zhang and others).
version: 0.4.0
pipeline: default
analysis_hash: h8396c3c9
settings_hashes: [h2d7f2058, he0fe4f89]
revisions:
  parts: 0.2.0/ea5ec3
  span: 0.2.0//770b16
  pitch: 0.3.0//764b20
  cycles: 0.3.0//2190d3
  hnr: 0.2.0
  cpps: 0.2.0
  egg: 0.2.0//55bfc6
  correction: 0.3.0/8b9654/c1c49e
  speakers: 0.2.0/cdded0
  indices: 0.2.0
  range: 0.3.0//bb1ead
sound: a
values: corrected
groups:
  any:
    rows: 202
    ages: [18.0, 29.0, 90.0]
    ranges:
      avqi: {n: 49, median: 1.566, high: 2.9883, high_interval: [2.4409, null]}
      abi: {n: 49, median: 2.4839, high: 4.0781, high_interval: [3.4775, null]}
      cpps_span_db: {n: 202, median: 16.041, low: 12.726, low_interval: [12.19, 13.121]}
      hnr_db: {n: 202, median: 23.783, low: 17.896, low_interval: [16.853, 19.018]}
      nhr: {n: 188, median: 0.0055728, high: 0.035751, high_interval: [0.027193, 0.060755]}
      jitter_local_pct: {n: 202, median: 0.39057, high: 1.1244, high_interval: [0.84185, 1.7594]}
      jitter_rap_pct: {n: 202, median: 0.21059, high: 0.70648, high_interval: [0.48736, 1.0933]}
      jitter_ppq5_pct: {n: 202, median: 0.22143, high: 0.50771, high_interval: [0.4919, 0.80599]}
      shimmer_local_pct: {n: 202, median: 3.0284, high: 6.0276, high_interval: [5.4241, 6.502]}
      shimmer_local_db: {n: 188, median: 0.26374, high: 0.52708, high_interval: [0.4714, 0.5706]}
      shimmer_apq11_pct: {n: 188, median: 2.2921, high: 4.5747, high_interval: [4.2487, 5.0913]}
      f0_median_hz: {n: 202, median: 171.97, low: 87.574, low_interval: [82.463, 94.309], high: 283.81, high_interval: [263.58,
          344.13]}
      f0_sd_st: {n: 49, median: 0.25857, high: 1.0498, high_interval: [0.55484, null]}
      speech_f0_mean_hz: {n: 49, median: 171.66, low: 86.779, low_interval: [null, 93.148], high: 268.55, high_interval: [
          247.35, null]}
      speech_f0_sd_st: {n: 49, median: 2.6646, low: 1.6094, low_interval: [null, 1.8138]}
      speech_cpps_db: {n: 49, median: 9.617, low: 7.6456, low_interval: [null, 8.0585]}
  f:
    rows: 105
    ages: [18.0, 22.0, 90.0]
    ranges:
      cpps_span_db: {n: 105, median: 15.092, low: 12.28, low_interval: [11.294, 12.854]}
      hnr_db: {n: 105, median: 24.343, low: 17.223, low_interval: [15.443, 19.852]}
      nhr: {n: 99, median: 0.0047542, high: 0.02976, high_interval: [0.019745, 0.060755]}
      jitter_local_pct: {n: 105, median: 0.36178, high: 1.2835, high_interval: [0.77631, 2.2066]}
      jitter_rap_pct: {n: 105, median: 0.20608, high: 0.84339, high_interval: [0.48444, 1.4273]}
      jitter_ppq5_pct: {n: 105, median: 0.20587, high: 0.53901, high_interval: [0.43866, 0.97947]}
      shimmer_local_pct: {n: 105, median: 2.8005, high: 4.9301, high_interval: [4.2118, 5.4241]}
      shimmer_local_db: {n: 99, median: 0.24333, high: 0.43024, high_interval: [0.38878, 0.51714]}
      shimmer_apq11_pct: {n: 99, median: 1.9946, high: 3.4632, high_interval: [2.9155, 4.2112]}
      f0_median_hz: {n: 105, median: 219.75, low: 144.41, low_interval: [null, 152.58], high: 313.75, high_interval: [275.57,
          null]}
      speech_f0_mean_hz: {n: 71, median: 214.25, low: 144.35, low_interval: [null, 167.65], high: 277.83, high_interval: [
          257.11, null]}
  m:
    rows: 97
    ages: [18.0, 34.0, 71.0]
    ranges:
      cpps_span_db: {n: 97, median: 18.024, low: 13.298, low_interval: [12.519, 14.481]}
      hnr_db: {n: 97, median: 23.456, low: 17.916, low_interval: [16.853, 19.062]}
      nhr: {n: 89, median: 0.0065257, high: 0.039997, high_interval: [0.027193, 0.35633]}
      jitter_local_pct: {n: 97, median: 0.42807, high: 0.99298, high_interval: [0.81549, 1.1973]}
      jitter_rap_pct: {n: 97, median: 0.22371, high: 0.59471, high_interval: [0.44442, 0.74372]}
      jitter_ppq5_pct: {n: 97, median: 0.25441, high: 0.51187, high_interval: [0.45333, 0.61475]}
      shimmer_local_pct: {n: 97, median: 3.3443, high: 6.2652, high_interval: [5.7691, 8.746]}
      shimmer_local_db: {n: 89, median: 0.30032, high: 0.57117, high_interval: [0.52075, 1.3665]}
      shimmer_apq11_pct: {n: 89, median: 2.9875, high: 5.7199, high_interval: [4.5788, 6.8335]}
      f0_median_hz: {n: 97, median: 119.84, low: 83.22, low_interval: [null, 90.057], high: 176.19, high_interval: [169.95,
          null]}
      speech_f0_mean_hz: {n: 39, median: 122.72, low: 84.995, low_interval: [null, 93.148], high: 178.31, high_interval: [
          169.37, null]}
counting:
  any:
    rows: 27
    ages: [21.0, 27.0, 62.0]
    ranges:
      speech_f0_sd_st: {n: 27, median: 1.3241, low: 0.42895, low_interval: [null, 0.90232]}
      speech_cpps_db: {n: 24, median: 7.6347, low: 4.8555, low_interval: [null, 5.5692]}
by_age:
- sex: any
  ages: [6.0, 11.0]
  source: 'Speech F0: 46 Mandarin-speaking children aged 6 to 11, reading one English sentence (speechocean762, Zhang and
    others).'
  ranges:
    speech_f0_mean_hz: {n: 46, median: 240.59, low: 184.68, low_interval: [null, 210.46], high: 311.67, high_interval: [272.16,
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
