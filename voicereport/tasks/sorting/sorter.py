"""Takes the sounds of a visit through each kind of evidence in turn.

The evidence, strongest first: a corrected tier of parts; a label or a name; the clinic's order; and the sound.
"""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

from voicereport.analysis.speakers import Voices, with_speakers
from voicereport.analysis.uncut import Take, UncutRecording
from voicereport.analyzers.parts.choice import touching
from voicereport.analyzers.parts.glides import smooth_range_st
from voicereport.findings.finding import finding
from voicereport.model import EXAMINER, Kind
from voicereport.phrases import either, phrase
from voicereport.settings import Settings
from voicereport.tasks.repeats import trains_in
from voicereport.tasks.sorting import names, several_visits
from voicereport.tasks.sorting.choosing import chosen_speech, chosen_vowels
from voicereport.tasks.sorting.declaring import by_textgrid, declare, with_vowel_named
from voicereport.tasks.sorting.order import in_order
from voicereport.tasks.sorting.progress import Candidate, Decided, kept, left_out, without
from voicereport.tasks.sorting.recordings import Opened
from voicereport.tasks.sorting.takes import is_unlike_speech, voiced_share
from voicereport.tasks.sorting.words import vowel_named
from voicereport.tasks.sounds import Sounds
from voicereport.tasks.table import TASKS

RANGE_GLIDE_ST = 9  # a glide with no name must span this to give the pitch range; a failing vowel may slide less
# The speech of a file is taken for breaths or coughs if it is less voiced than this ratio beside the best, or if it is
# shorter than both this time and this ratio of the longest.
LEAST_VOICED_RATIO = 0.55
FEW_WORDS_S = 2.5
FEW_WORDS_RATIO = 0.2
BY_SOUND: tuple[tuple[str, Kind], ...] = (("a", "vowel"), ("speech", "speech"))
OF_EXAMINER = phrase("the examiner")


def sort(recordings: Sequence[Opened], file_names: Mapping[str, str], words: Settings, order: Sequence[str]) -> Sounds:
    """`file_names` has each file's name within the visit. The result has the recordings in the same order."""
    paths = [PurePath(file_names[opened.source.path]) for opened in recordings]
    decided, uncuts = _by_names(recordings, paths, words)
    of_files = {take.uncut: take for _, take in decided.candidates}
    several_visits.check_sounds(paths, [of_files.get(uncut, Take(uncut, [])) for uncut in uncuts], words)
    decided = _without_breaths(_without_trains(decided))
    decided, voices, marked = _by_speaker(decided, file_names)
    if order:
        decided = _by_order(decided, order)
    decided = decided.revised(map(_without_glides, decided.candidates))
    speech = chosen_speech(decided.candidates)
    vowels = chosen_vowels(decided.candidates, speech.takes, voices)
    findings = [*decided.findings, *[finding("takes_differ")] * vowels.do_differ]
    if not speech.kind and is_unlike_speech(vowels.takes, speech.takes, voices):
        findings.append(finding("two_speakers", "brief"))
    return Sounds(
        recordings=tuple(marked.get(uncut, uncut) for uncut in uncuts),
        vowels=vowels.takes,
        other_vowels=vowels.others,
        speech=speech.takes,
        speech_kind=speech.kind,
        declared=decided.declared,
        named=decided.named,
        left_out=(*decided.left_out, *speech.left_out, *vowels.left_out),
        names=file_names,
        findings=tuple(findings),
    )


def _by_names(
    recordings: Sequence[Opened], paths: Sequence[PurePath], words: Settings
) -> tuple[Decided, list[UncutRecording]]:
    """Return what the TextGrids and the paths declare, and the recordings with their vowels named."""
    labelled, unlabelled = zip(*(by_textgrid(opened, words) for opened in recordings), strict=True)
    named = names.named_by_paths(paths, unlabelled, words)
    tasks_of_files = [names.declared(tasks, take) for tasks, take in zip(named, unlabelled, strict=True)]
    if all("skip" in tasks for tasks in tasks_of_files):  # nobody hands in a visit to have all of it left out
        tasks_of_files = [frozenset()] * len(recordings)
    in_use = {task for tasks in tasks_of_files for task in tasks}
    steps, newer = list(labelled), {}
    for opened, path, take, tasks in zip(recordings, paths, unlabelled, tasks_of_files, strict=True):
        if opened.has_tasks and not tasks & {"a", "speech"}:
            # A user has said what these are. So they rank with the files that are named so, if there are any.
            steps += [kept(task if task in in_use else None, take.only(kind)) for task, kind in BY_SOUND]
        else:
            take = with_vowel_named(take, vowel_named(path.stem, words))
            steps.append(declare(tasks, take))
        newer[opened.uncut] = take.uncut
    return Decided().then(steps).in_recordings(newer), list(newer.values())


def _is_open(candidate: Candidate) -> bool:
    """Tell whether nothing but its sound says what it is."""
    return not candidate.task and not candidate.take.uncut.corrected


def _without_trains(decided: Decided) -> Decided:
    """Declare the repeated syllables. A failing vowel breaks up too, so a visit's only vowel stays."""
    trains = [trains_in(candidate.take) if _is_open(candidate) else [] for candidate in decided.candidates]
    repeated = [part for parts in trains for part in parts]
    other_kinds = {part.kind for _, take in decided.candidates for part in take.without(repeated).parts}
    if "vowel" in other_kinds:
        other_kinds.add("speech")  # beside a sustained vowel, syllables are no failing one, and no reading either
    steps = []
    for (task, take), parts in zip(decided.candidates, trains, strict=True):
        syllables = Take(take.uncut, parts).only(*other_kinds)
        steps.append(kept(task, take.without(syllables.parts)))
        if syllables.parts:
            steps.append(declare(frozenset(["ddk"]), syllables))
    return decided.revised(steps)


def _without_breaths(decided: Decided) -> Decided:
    """The finder of parts takes some coughs for speech. They are little voiced, and brief."""
    speech_of = [take.only("speech") for _, take in decided.candidates]
    spoken = [speech for speech in speech_of if speech.parts]
    if len(spoken) > 1 and any(_is_open(each) and each.take.only("speech").parts for each in decided.candidates):
        longest_s = max(speech.length_s for speech in spoken)
        best_share = max(voiced_share(speech) for speech in spoken if speech.length_s > longest_s / 3)

        def examined(candidate: Candidate, speech: Take) -> Decided:
            if _is_open(candidate) and speech.parts:
                if speech.length_s < min(FEW_WORDS_S, FEW_WORDS_RATIO * longest_s):
                    return without(candidate, speech, phrase("too brief beside the other speech"))
                if voiced_share(speech) < LEAST_VOICED_RATIO * best_share:
                    return without(candidate, speech, phrase("too little voice"))
            return kept(*candidate)

        decided = decided.revised(map(examined, decided.candidates, speech_of))
    reason = phrase("no vowel or speech")
    return decided.revised(without(candidate, candidate.take.only("other"), reason) for candidate in decided.candidates)


def _by_speaker(
    decided: Decided, file_names: Mapping[str, str]
) -> tuple[Decided, Voices, dict[UncutRecording, UncutRecording]]:
    """Leave the examiner out. Also return the voices, and each recording with its speakers marked."""
    read = [take.uncut for task, take in decided.candidates if task == "speech"]
    voices, marked = with_speakers([take for _, take in decided.candidates], read)
    decided = decided.in_recordings(marked)
    steps = []
    for task, take in decided.candidates:
        turns = [turn for turn in take.uncut.parts if any(part.span.covers(turn.span) for part in take.parts)]
        examiner = Take(take.uncut, [turn for turn in turns if turn.speaker == EXAMINER])
        steps.append(without(Candidate(task, Take(take.uncut, turns)), examiner, OF_EXAMINER))
    decided = decided.revised(steps)
    readings = [take for task, take in decided.candidates if task == "speech"]
    files = {take.file for take in readings}
    others = [take for take, reason in decided.left_out if reason == OF_EXAMINER and take.file in files]
    several_visits.check_readers(others, readings, file_names)
    return decided, voices, marked


def _by_order(decided: Decided, order: Sequence[str]) -> Decided:
    given = decided.named | {task for task, _ in decided.candidates}
    order = [task for task in order if task not in given]
    matched = in_order([take for task, take in decided.candidates if not task], order)
    steps = [kept(task, take) for task, take in decided.candidates if task]
    steps += [
        declare(frozenset([task]), take) if task else left_out(take, phrase("not in the order of tasks"))
        for task, take in matched
    ]
    if lacking := [phrase(TASKS[task].label) for task in dict.fromkeys(order) if task not in dict(matched)]:
        steps.append(Decided(findings=(finding("order_unmet", "tasks", tasks=either(lacking)),)))
    return decided.revised(steps)


def _without_glides(candidate: Candidate) -> Decided:
    """Declare each wide glide with all that touches it, and leave a narrow one out."""
    take = candidate.take
    steps = []
    for part in take.only("glide").parts:
        excerpt = take.uncut.excerpt([part])
        if smooth_range_st(excerpt.auto_pitch.within(excerpt.extent)) < RANGE_GLIDE_ST:
            steps.append(left_out(Take(take.uncut, [part]), phrase("the pitch slides")))
            take = take.without([part])
        else:
            group = next(group for group in touching(take.parts) if part in group)
            steps.append(declare(frozenset(["glide"]), Take(take.uncut, group)))
            take = take.without([neighbour for neighbour in group if neighbour.kind != "glide"])
    return kept(candidate.task, take).then(steps)
