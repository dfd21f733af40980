"""The tasks of a visit. Their settings, help, docs, `--order` and the words on a sheet all follow from this table."""

from voicereport.tasks import ddk, level_range, phonation_time, pitch_range, sibilants, speech, vowel
from voicereport.tasks.task import Task

# In order of precedence: where a name has the words of several that fit its sound, the first kind counts.
TABLE = (
    Task(
        "skip",
        "left out by name",
        "any",
        "nothing",
        "skip ignore discard practice calibration calib audio-check room-tone room-noise silence breath breaths "
        "breathing respiration cough coughs kalibrierung atmen atmung husten kalibratie ademen ademhaling hoesten "
        "etalonnage toux calibracion respiracion tos calibrazione respiro tosse calibracao respiracao",
    ),
    Task(
        "s",
        "sustained /s/",
        "hiss",
        "the s/z ratio",
        "s ss sss",
        sibilants.MEASURING,
        prompt='Take a deep breath, and hiss "sss" for as long as you can.',
    ),
    Task(
        "z",
        "sustained /z/",
        "hiss",
        "the s/z ratio",
        "z zz zzz",
        sibilants.MEASURING,
        prompt='Take a deep breath, and buzz "zzz" for as long as you can.',
    ),
    Task(
        "mpt",
        "phonation time",
        "held",
        "phonation time and DSI",
        "mpt phonation-time max-phonation maximum-phonation tonhaltedauer thd phonationsdauer phonationszeit mft "
        "fonatietijd fonatieduur tmp temps-de-phonation temps-maximum temps-maximal tmf tiempo-de-fonacion "
        "tiempo-maximo tempo-di-fonazione tempo-massimo tempo-de-fonacao tempo-maximo",
        phonation_time.MEASURING,
        prompt='Take a deep breath, and hold "ah" for as long as you can.',
        is_asked_for=True,
        fills="mpt_s",
    ),
    Task(
        "soft",
        "softest voice",
        "held",
        "the softest voice and DSI",
        "soft softest softly quiet quietest il leise leiseste leisester zacht zachtst zachtste doux douce faible suave "
        "voz-baja piano pianissimo debole fraco fraca voz-baixa",
        level_range.MEASURING,
        prompt='Hold "ah" for three seconds, as softly as you can without whispering.',
        is_asked_for=True,
        fills="spl_min_db",
        needs_calibration=True,
    ),
    Task(
        "loud",
        "loudest voice",
        "held",
        "the loudest voice",
        "loud loudest loudly loudness shout laut lauteste lautester rufstimme luid luidst luidste fort forte "
        "fortissimo fuerte voz-alta",
        level_range.MEASURING,
        prompt='Hold "ah" for three seconds, as loudly as you can without strain.',
        is_asked_for=True,
        fills="spl_max_db",
        needs_calibration=True,
    ),
    Task(
        "glide",
        "glide",
        "held",
        "the lowest and the highest pitch",
        "glide glides gliding glissando siren pitch-range low-to-high high-to-low gleitton gleittone gleittoene "
        "sirene tonumfang stimmumfang glijtoon glijtonen glisando sirena",
        pitch_range.MEASURING,
        prompt='On "ah", slide slowly from your lowest note up to your highest.',
        fills="f0_highest_hz",
        stands_in_for=("low", "high"),
    ),
    Task(
        "low",
        "lowest pitch",
        "held",
        "the lowest pitch (or glide)",
        "low lowest tief tiefste tiefster laag laagst laagste grave tono-bajo basso tom-baixo",
        pitch_range.MEASURING,
        prompt='Hold "ah" for two seconds on your lowest note, without creaking.',
        is_asked_for=True,
        fills="f0_lowest_hz",
    ),
    Task(
        "high",
        "highest pitch",
        "held",
        "the highest pitch and DSI (or glide)",
        "high highest fh hoch hochste hochster hoechste hoechster hoog hoogst hoogste aigu aigue agudo tono-alto "
        "acuto tom-alto",
        pitch_range.MEASURING,
        prompt='Hold "ah" for two seconds on your highest note.',
        is_asked_for=True,
        fills="f0_highest_hz",
    ),
    Task(
        "ddk",
        "repeated syllables",
        "syllables",
        "the rate and the irregularity of the syllables",
        "ddk amr smr pataka papapa tatata kakaka puhtuhkuh diadochokinesis diadochokinetic diadochokinese "
        "diadococinesie diadococinesia diadococinesi",
        ddk.MEASURING,
        prompt='Say "pa-ta-ka" again and again for five seconds, as fast and evenly as you can.',
    ),
    Task(
        "counting",
        "counting",
        "speech",
        "the same as reading, if there is none; it has ranges of its own",
        "counting count zahlen zaehlen tellen compter comptage contar conteo contare conteggio contagem",
        speech.MEASURING,
        prompt="Count from one to twenty in your usual voice.",
        is_ordinary=True,
    ),
    Task(
        "free",
        "free speech",
        "speech",
        "the same, if there is no other speech; no range judges it",
        "free-speech spontaneous conversation monologue interview picture-description story-recall cinderella-story "
        "open-response productive-vocabulary animal-fluency random-item stroop spontan spontansprache freie-rede "
        "gesprach gespraech spontaan spontane gesprek parole-libre spontanee habla-libre espontanea conversacion "
        "spontaneo conversazione conversa",
        speech.MEASURING,
        prompt="Tell me about your day so far, in your usual voice.",
        is_ordinary=True,
    ),
    Task(
        "speech",
        "reading",
        "speech",
        "the speech's measures, and half of AVQI and ABI",
        "reading read read-aloud passage text sentence sentences cs rainbow caterpillar grandfather north-wind "
        "lesetext lesen satz satze nordwind lezen tekst zinnen papa-en-marloes lecture texte phrase phrases lectura "
        "texto frase frases lettura testo brano frasi leitura",
        speech.MEASURING,
        prompt="Read this aloud in your usual voice:",
        is_ordinary=True,
    ),
    Task(
        "a",
        "sustained /a/",
        "held",
        "the vowel's measures, and half of AVQI and ABI",
        "a aa aaa ah aah vowel vowels sv sustained prolonged vokal klinker voyelle vocal vocale vogal",
        vowel.MEASURING,
        prompt='Hold "ah" for five seconds, at a comfortable pitch and loudness.',
        is_ordinary=True,
    ),
    Task(
        "i",
        "another vowel",
        "held",
        "its formants; and the vowel's measures, if there is no /a/",
        "",
        vowel.MEASURING,
        prompt='Hold "ee" for five seconds, at a comfortable pitch and loudness.',
        is_ordinary=True,
    ),
)
TASKS = {task.name: task for task in TABLE}
EXTREMES = tuple(task.name for task in TABLE if task.sound == "held" and not task.is_ordinary)
MEASURINGS = sorted(dict.fromkeys(task.measuring for task in TABLE if task.measuring), key=lambda each: each.position)
