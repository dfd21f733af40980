#!/bin/sh
# Remakes the synthetic recordings in this folder. No person's voice is in them.
set -e
cd "$(dirname "$0")"
vowel="voicereport simulate --method vowel --set vowel.rate_hz=22050 --set vowel.duration_s=2"
$vowel synthetic_steady.wav --set vowel.f0_hz=120 --set vowel.jitter_pct=0.3 --set vowel.shimmer_pct=2 \
    --set vowel.snr_db=45 --set vowel.oq=0.6 --set vowel.seed=1
$vowel synthetic_rough.wav --set vowel.f0_hz=105 --set vowel.jitter_pct=3 --set vowel.shimmer_pct=10 \
    --set vowel.snr_db=35 --set vowel.oq=0.5 --set vowel.seed=2
$vowel synthetic_mic_egg.wav --with-egg --set vowel.f0_hz=210 --set vowel.jitter_pct=0.5 --set vowel.shimmer_pct=3 \
    --set vowel.snr_db=45 --set vowel.oq=0.55 --set vowel.seed=3
