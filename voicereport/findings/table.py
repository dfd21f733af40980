"""Every finding, by its word in the column `flags`: what it means, what it spoils, how far it reaches, and its cure."""

from voicereport.findings.rules import Family, Kind, Reach, Rule, Wording

ATTENTION, NOTE, VOICE = Kind.ATTENTION, Kind.NOTE, Kind.VOICE
_SEE_PARTS = "See `voicereport parts`."
_ONLY_BETWEEN = "is only known to lie between {low:.2f} and {high:.2f} %"
_NO_VOICE_BETWEEN = "No voiced sound was found between {floor_hz:.0f} and {ceiling_hz:.0f} Hz."
_SILENCE_STANDS_IN = "silence stands in for the {lost_s:.2f} s that were lost."
_NO_BREAK = "The recorder lost samples; this is no voice break."


def _interval_cases(name: str) -> dict[str, str]:
    return {
        "cycles": f"{name} {_ONLY_BETWEEN}. The cycles are unlike, from the voice or the recording; try a closer "
        "microphone.",
        "echoes": f"{name} {_ONLY_BETWEEN}, given the echoes.",
        "noise": f"{name} {_ONLY_BETWEEN}, given the background noise.",
    }


OF_RECORDING = {
    "room": Rule(
        ATTENTION,
        "The room's echoes raise shimmer and blur jitter; hold the microphone closer.",
        "Hold the microphone closer, or choose a furnished room.",
        spoils=Family.ROOM_BOUND,
        reach=Reach.ROOM,
        heard_in=("vowel",),
        is_corrected_for=True,
        reason="echoes",
        cases={
            "cycles": "The room's echoes blur the cycles: shimmer reads high, and jitter is less sure. Hold the "
            "microphone closer, about 10 cm from the mouth."
        },
    ),
    "noisy": Rule(
        ATTENTION,
        "The background is under 30 dB below the voice, which lowers HNR and CPPS and hides shimmer.",
        "Turn off fans, close the door, and come closer.",
        spoils=Family.ROOM_BOUND | Family.SOFT,
        reach=Reach.ROOM,
        heard_in=("vowel", "speech"),
        is_corrected_for=True,
        reason="background noise",
        cases={
            "level": "The background is only {snr_db:.0f} dB below the voice, which lowers HNR and CPPS and hides "
            "shimmer. Hold the microphone closer, or find a quieter room."
        },
    ),
    "hum": Rule(
        ATTENTION,
        "There is mains hum, which raises jitter and shimmer.",
        "Run on batteries, and keep the microphone's cable away from power cables.",
        spoils=Family.QUALITY | Family.SOFT,
        reach=Reach.ROOM,
        heard_in=("vowel", "speech"),
        is_corrected_for=True,
        reason="mains hum",
        cases={
            "line": "There is mains hum at {line_hz} Hz, which raises jitter and shimmer and can pass for a voice. "
            "Record on batteries, away from power cables."
        },
    ),
    "too_poor": Rule(
        ATTENTION,
        "The echoes or the noise are too strong to be corrected for.",
        "Record again, closer and in a quieter room.",
        spoils=Family.QUALITY | Family.SOFT,
        reach=Reach.ROOM,
        heard_in=("vowel", "speech"),
        reason="recording too poor",
    ),
    "clipped": Rule(
        ATTENTION,
        "The recording is clipped, which disturbs every measure and shimmer most.",
        "Lower the level and record again. Turning the file down afterwards does not help.",
        spoils=Family.QUALITY | Family.LOUD,
        is_uncorrectable=True,
        reason="the sound is clipped",
        cases={
            "speech": "The speech is clipped, which disturbs its measures and the indices.",
            "loud": "The loud voice is clipped, so its level reads low.",
        },
    ),
    "dropouts": Rule(
        ATTENTION,
        "The recorder lost samples. The gaps are no voice breaks, and the default methods leave them out.",
        "Close other programs, turn off any noise gate, and do not use Bluetooth.",
        spoils=Family.QUALITY | Family.TIME,
        reason="sound was lost",
        cases={
            "once": f"The sound drops out once, at {{first_s:.2f}} s. {_NO_BREAK}",
            "often": f"The sound drops out {{count}} times, first at {{first_s:.2f}} s. {_NO_BREAK}",
            "damaged_once": f"The {{file}} is damaged at {{first_s:.2f}} s; {_SILENCE_STANDS_IN}",
            "damaged_often": f"The {{file}} is damaged in {{count}} places, first at {{first_s:.2f}} s; "
            f"{_SILENCE_STANDS_IN}",
        },
    ),
    "lossy": Rule(
        ATTENTION,
        "The file has a lossy coding, which can lower HNR and CPPS and raise shimmer.",
        "Set the recorder to WAV or FLAC, and not MP3 or m4a. Converting the file afterwards does not help.",
        spoils=Family.ROOM_BOUND,
        reach=Reach.FILE,
        is_corrected_for=True,
        reason="compressed file",
        cases={"codec": "The {file} has a lossy coding ({codec}), which can lower HNR and CPPS and raise shimmer."},
    ),
    "low_rate": Rule(
        ATTENTION,
        "The sample rate is under 16 kHz; compare only with recordings of the same rate.",
        "Record at 44.1 kHz.",
        spoils=Family.QUALITY,
        reach=Reach.FILE,
        is_uncorrectable=True,
        reason="low sample rate",
    ),
    "narrow_band": Rule(
        ATTENTION,
        "The sound ends at about 4 kHz, as if by telephone; compare only with recordings of that kind.",
        "Record directly, and not through a call or a headset.",
        spoils=Family.QUALITY,
        reach=Reach.FILE,
        is_uncorrectable=True,
        reason="telephone band",
        cases={
            "formants": "The sound ends at about 4 kHz, as if by telephone. So there are no harmonic levels or flow, "
            "and no formants near the edges of that band."
        },
    ),
    "empty_band": Rule(
        ATTENTION,
        "The band above 8 kHz is empty, as after upsampling, which moves AVQI and ABI.",
        "Use a recorder that really runs at 44.1 kHz.",
        spoils=Family.INDEX,
        is_corrected_for=True,
        reason="no sound above 8 kHz",
    ),
    "truncated": Rule(
        ATTENTION,
        "The file ends before its header says it should.",
        "Copy it from the recorder again.",
        spoils=Family.TIME,
        reach=Reach.FILE,
        reason="the file is cut short",
        cases={"analysed": "The {file} is cut short; the part that is there was analysed."},
    ),
    "unreadable": Rule(
        ATTENTION,
        "A file of the visit could not be used; the rest was measured.",
        "The message names the file and the cause. Replace it, or leave it out with `--exclude`.",
        cases={"sound": "{cause}; the rest was measured.", "textgrid": "A TextGrid was not used: {cause}."},
    ),
}

OF_VOICE = {
    "low_hnr": Rule(
        NOTE,
        "HNR is under 14 dB, from irregular cycles or from noise.",
        "Leave a pause before the vowel, so that the room can be ruled out.",
        cases={
            "jitter": "HNR is low; the jitter alone may explain that.",
            "no_pause": "There is much noise; with no pause, its source (voice or recording) cannot be told.",
            "recording": "There is much noise, and the room or the device may have made some of it.",
            "voice": "There is much noise, and it comes from the voice, not the background.",
            "background": "There is much noise, and it comes from the background.",
        },
    ),
    "subharmonics": Rule(
        VOICE,
        "Cycles alternate, or are strongly modulated: jitter and shimmer mostly reflect that pattern.",
        "Rely on CPPS, and check that F0 is in the right octave.",
        trait="subharmonics",
    ),
    "irregular": Rule(
        VOICE,
        "Cycles can be followed, but are so irregular that jitter and shimmer are rough guides.",
        "Rely on CPPS and AVQI.",
        blurs=Family.JITTER | Family.SHIMMER,
        trait="irregular",
    ),
    "no_cycles": Rule(
        VOICE,
        "Cycles cannot be followed, so there is no jitter or shimmer and F0 is doubtful; use CPPS.",
        "Rely on CPPS and AVQI.",
        blurs=Family.PITCH,
        trait="irregular",
    ),
    "no_voice": Rule(
        ATTENTION,
        "No voiced sound was found.",
        "Listen to the file. If the patient did not whisper, check the microphone and `--channel`.",
        trait="aphonic",
        cases={
            "silent": "The recording is silent.",
            "unvoiced": _NO_VOICE_BETWEEN,
            "whispered": Wording(_NO_VOICE_BETWEEN, VOICE),
            "speech": Wording("Too little of the speech is voiced to give its F0.", VOICE),
            "indices": Wording("There is too little voice for shimmer or HNR, and so no AVQI.", NOTE),
            "no_marks": "The method found nothing to mark.",
        },
    ),
    "jitter_floor": Rule(
        NOTE,
        "Jitter may be off by a factor of two; rely on its interval.",
        "Quote its interval. A closer microphone and a longer vowel narrow that.",
        blurs=Family.JITTER,
        cases=_interval_cases("Jitter"),
    ),
    "shimmer_floor": Rule(
        NOTE,
        "Shimmer may be off by a factor of two; rely on its interval.",
        "Quote its interval. A closer microphone and a longer vowel narrow that.",
        blurs=Family.SHIMMER,
        cases=_interval_cases("Shimmer"),
    ),
}

OF_TASK = {
    "short": Rule(
        ATTENTION,
        "Too little voice for stable numbers.",
        "Ask for a vowel of at least three seconds.",
        cases={
            "sound": "Only {length_ms:.0f} ms of sound: too short to analyse.",
            "voice": "Only {length_s:.2f} s of voice: too little for stable numbers.",
            "far_under_avqi": "The vowel lasts {length_s:.1f} s; AVQI was validated on {wanted_s} s.",
            "under_avqi": Wording("The vowel lasts {length_s:.1f} s; AVQI was validated on {wanted_s} s.", NOTE),
        },
    ),
    "few_cycles": Rule(
        ATTENTION,
        "There are too few cycles in a row for some of the values; hold the vowel longer.",
        "Ask for a longer vowel.",
        cases={
            "all": "Jitter and shimmer need {needed} cycles in a row, and there are only {count}. Hold the vowel "
            "longer.",
            "one": "{column} needs {needed} cycles in a row, and there are only {count}. Hold the vowel longer.",
        },
    ),
    "gliding": Rule(
        NOTE, "The pitch moves by over 4 semitones, which adds to jitter.", "Ask the patient to keep to one note."
    ),
    "not_sustained": Rule(
        ATTENTION,
        "This is running speech, not a sustained vowel: jitter and shimmer mostly reflect the words.",
        "Record a sustained vowel, or use `--pipeline speech`.",
        blurs=Family.JITTER | Family.SHIMMER,
    ),
    "not_voice": Rule(
        ATTENTION,
        "No vowel or speech was recognised: these may be the numbers of a beep or a hum.",
        "Listen to the file.",
        spoils=Family.QUALITY | Family.PITCH,
        reason="perhaps no voice",
    ),
    "several_parts": Rule(
        NOTE,
        "There are several takes; only the longest was analysed.",
        "Use `--each-vowel` for all of them, or `visit` for their median.",
        cases={"count": Wording("There are {count} takes; the longest was analysed.", hint="--each-vowel gives all.")},
    ),
    "break_or_take": Rule(
        NOTE,
        "A pause may be a voice break, or lie between two takes.",
        "Listen, and correct the parts if they are wrong.",
        _SEE_PARTS,
    ),
    "no_vowel": Rule(
        ATTENTION,
        "No sustained /a/ was found, so there are no vowel measures, AVQI or ABI.",
        "Record one. If there is one, mark it.",
    ),
    "no_speech": Rule(
        ATTENTION,
        "No speech was found, so there are no speech measures, AVQI or ABI.",
        "Record a reading. If there is one, mark it.",
    ),
    "other_vowel": Rule(
        ATTENTION,
        "The vowel is no [a], so there is no AVQI, ABI or DSI, and the ranges of an [a] do not judge it.",
        "Record an /a/, or mark this vowel as one if it is.",
        cases={
            "named": "The vowel sounds like /{vowel}/, so there is no AVQI, ABI or DSI, and the ranges of an /a/ do "
            "not judge it."
        },
    ),
    "unnamed_vowel": Rule(
        ATTENTION,
        "The sustained vowel may not be an [a], so the ranges of an [a] do not judge it.",
        "Listen, and mark it as /a/ if it is.",
    ),
    "no_index": Rule(
        ATTENTION,
        "AVQI and ABI, or DSI, cannot be taken from these recordings.",
        "The message says what is lacking, such as a sample rate of 20 kHz.",
        cases={
            "indices": "There is no AVQI or ABI: {cause}.",
            "distance": "There is no DSI: a level from that distance cannot be converted to 30 cm.",
        },
    ),
    "task_failed": Rule(
        ATTENTION,
        "A declared task holds no steady voice, so its cells are empty.",
        "Check the file's name, or record the task again.",
        cases={
            "voice": "No steady voice was found for the {task}.",
            "syllables": "Too few repeated syllables were found to give their rate.",
        },
    ),
    "cut_off": Rule(
        ATTENTION,
        "The recording cuts the voice off, so the phonation time is at least what is given.",
        "Start the recorder before the patient, and stop it after.",
        spoils=Family.TIME,
        reason="the voice is cut off",
        cases={"at_least": "The phonation time is at least {time_s:.1f} s: the recording cuts the voice off."},
    ),
    "order_unmet": Rule(
        ATTENTION,
        "A task in the given order has no sound that fits it, so the others may be misplaced.",
        "Check `--order`, or name the files by their tasks.",
        cases={"tasks": "No sound fits the order's {tasks}."},
    ),
}

_BY_CHANNEL = "Each of two speakers has a channel. Channel {channel} was taken for the patient's."
_MAY_BE_ANOTHER = "The earlier visit, {file}, may be another person's:"
OF_PATIENT = {
    "two_speakers": Rule(
        ATTENTION,
        "A second speaker seems to be heard, and what is theirs was left out.",
        "Listen to check that the right person was measured.",
        _SEE_PARTS,
        cases={
            "brief": "The speech is brief and unlike the vowel, so it may be an examiner's.",
            "channels": Wording(_BY_CHANNEL, hint="--channel chooses another."),
            "calibrated_channels": Wording(
                f"{_BY_CHANNEL} Its levels hold only if the calibration is of that channel.",
                hint="--channel chooses another.",
            ),
        },
    ),
    "takes_differ": Rule(
        ATTENTION,
        "The takes differ in pitch, level or timbre, so only those most like the patient were measured.",
        "Listen, and mark any take that is not the patient's ordinary voice.",
    ),
    "several_visits": Rule(
        ATTENTION,
        "The folder seems to hold more than one visit, so nothing was measured.",
        "Give each visit as an input of its own, or use `--layout`.",
    ),
    "no_match": Rule(
        ATTENTION,
        "It is not known which earlier visits are this patient's, or in what order, so none was compared.",
        "Put the patient's id and the date in the paths, and use `--layout`.",
        cases={
            "undated": "Its name does not tell when it was among this patient's other visits, so it was compared with "
            "none.",
            "several": "In {table}, more than one patient fits this visit's name ({names}). None of them was compared.",
            "no_row": "This patient has no row in {tables}, so nothing was compared.",
            "no_measures": "This patient has no earlier visit with measures in {tables}, so nothing was compared.",
        },
    ),
    "other_patient": Rule(
        ATTENTION,
        "The name or the voice of the earlier visit suggests another person.",
        "Check that `--before` names the right table.",
        cases={
            "not_compared": "The name {file} suggests another person; it was not compared.",
            "compared": "The name {file} suggests another person; it was compared all the same.",
            "sex": f"{_MAY_BE_ANOTHER} its sex differs.",
            "pitch": f"{_MAY_BE_ANOTHER} its pitch was {{earlier_hz:.0f}} Hz, and today's is {{present_hz:.0f}} Hz.",
        },
    ),
    "unknown_patient": Rule(
        ATTENTION,
        "The table of patients lacks this patient, or their sex or age was not understood.",
        "Add or mend their line in the table.",
        cases={
            "several": "The path fits both {names} in {table}, so sex and age are not known.",
            "no_line": "No line is for {patient} in {table}, so sex and age are not known.",
            "no_id": "No line is for this path in {table}, so sex and age are not known.",
            "cell": "In {table}, {cell} was not understood.",
            "undated": "The visit has no date after the birth, so the age is today's.",
        },
    ),
}

OF_EGG = {
    "egg_flat": Rule(
        ATTENTION,
        "The EGG shows no vibration.",
        "Check the cable, and place the electrodes on both sides of the thyroid cartilage.",
        spoils=Family.EGG,
        reason="the EGG is flat",
    ),
    "egg_noisy": Rule(
        ATTENTION,
        "The EGG's closings do not stand out from its noise.",
        "Move the electrodes, tighten the band, or use gel.",
        spoils=Family.EGG,
        reason="the EGG is noisy",
    ),
    "egg_no_contact": Rule(
        ATTENTION,
        "The EGG is a plain sine: mains hum, or folds that do not touch.",
        "Compare its frequency with the microphone's F0. If they differ, check the electrodes.",
        spoils=Family.EGG,
        reason="no contact in the EGG",
    ),
    "egg_double_opening": Rule(
        NOTE,
        "The EGG opens in two steps, so its open quotient is doubtful; Qci needs no opening instant.",
        "Use `egg_qci`.",
        blurs=Family.EGG,
        cases={"share": "The EGG opens in two steps in {share:.0%} of its cycles, so its Oq is doubtful."},
    ),
    "egg_mismatch": Rule(
        ATTENTION,
        "The microphone and the EGG disagree.",
        "Check that the two belong together, and that the EGG is strong.",
        cases={
            "f0": "Mean F0 is {microphone_hz:.0f} Hz by the microphone and {egg_hz:.0f} Hz by the EGG.",
            "jitter": "Jitter is {microphone_pct:.2f} % by the microphone and {egg_pct:.2f} % by the EGG.",
        },
    ),
    "egg_length": Rule(
        ATTENTION,
        "The EGG and the microphone signal differ in length, so they may not belong together.",
        "Check that the two files belong together.",
        reach=Reach.FILE,
    ),
    "egg_unreadable": Rule(
        ATTENTION,
        "The EGG file beside the recording could not be read.",
        "Replace it, or use `--no-egg`.",
        reach=Reach.FILE,
        cases={"cause": "The EGG file {path} {cause}."},
    ),
    "egg_only": Rule(
        NOTE,
        "There is no microphone signal, so only the EGG measures are given.",
        "Put the microphone's file beside it, if there is one.",
    ),
}

OF_RUN = {
    "other_settings": Rule(
        ATTENTION,
        "The reference ranges or an earlier visit were made with other settings or another version.",
        "Measure those recordings again with today's settings.",
        cases={
            "ranges": "The reference ranges hold for other settings or another version ({made_with}), and may not "
            "apply.",
            "earlier": "An earlier visit was measured with other settings or another version ({made_with}); measure "
            "it again.",
        },
    ),
    "limit": Rule(
        ATTENTION,
        "A limit of the pipeline was passed.",
        "The message names the value. A value that could not be measured counts too.",
        cases={
            "no_value": "{column} has a limit, but no value.",
            "above": "{column} is {value:.4g}, above your limit of {limit:g}.",
            "below": "{column} is {value:.4g}, below your limit of {limit:g}.",
        },
    ),
    "no_plot": Rule(
        ATTENTION,
        "The plot could not be written. The numbers stand, and the command exits 1.",
        "Check the folder and the free space, and close the file if it is open.",
        cases={"cause": "There is no plot: {cause}."},
    ),
}

BY_SUBJECT = {
    "The recording": OF_RECORDING,
    "The voice": OF_VOICE,
    "The task": OF_TASK,
    "The patient": OF_PATIENT,
    "The electroglottograph (EGG)": OF_EGG,
    "The run": OF_RUN,
}
RULES = {code: rule for rules in BY_SUBJECT.values() for code, rule in rules.items()}
