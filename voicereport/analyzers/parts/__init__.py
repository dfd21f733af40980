"""Splitting a recording into sustained vowels, glides, speech and other sounds. The method and its constants are ours.

1. `sound` takes a coarse spectrum every 20 ms, and tells sound from pauses by level.
2. `features` describes each sounding frame: its spectrum's shape, and how that and the level vary around it.
3. `network` scores the frame as speech, one of five vowels or another sound. Voicing is only one cue among many.
4. `joining` chooses the best labels, which change most easily at a pause, and joins them into parts.
5. `glides` looks at the pitch of each sustained sound, and `choice` picks the part for a report.

The constants were chosen on the recordings that training/train_parts.py names.
"""
