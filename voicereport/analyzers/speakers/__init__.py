"""Telling two speakers apart. The method and its constants are ours.

1. `timbre` sums up an utterance or a vowel in a few dozen numbers.
2. `model` knows how much those vary within a speaker and between speakers, and so finds the likeliest split.
3. `microphones` tells who speaks where each speaker has a channel.
"""
