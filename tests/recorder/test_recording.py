"""`record` in a pseudo-terminal, listening through PortAudio to a private PulseAudio server into which we play."""

import contextlib
import csv
import ctypes.util
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr
from conftest import SAMPLES, rows, save_corrections, vowel

pexpect = pytest.importorskip("pexpect")
pytestmark = pytest.mark.skipif(
    not (shutil.which("pulseaudio") and shutil.which("paplay") and ctypes.util.find_library("portaudio")),
    reason="install pulseaudio, libasound2-plugins and libportaudio2 to test recording",
)
RATE = 44100
PATIENCE_S = 60
RECORD = [sys.executable, "-m", "voicereport", "record"]


class Studio:
    def __init__(self, home):
        self.home = home
        socket = home / "socket"
        (home / ".asoundrc").write_text("pcm.!default { type pulse }\nctl.!default { type pulse }\n")
        self.environment = os.environ | {
            **dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), str(home)),
            **{"PULSE_SERVER": f"unix:{socket}", "TERM": "xterm", "NO_COLOR": "1", "PYTHONUTF8": "1"},
        }
        modules = (
            f"module-native-protocol-unix socket={socket} auth-anonymous=1",
            f"module-null-sink sink_name=room rate={RATE} channels=2 format=float32le norewinds=1",
        )
        words = [
            "pulseaudio",
            "-n",
            "--exit-idle-time=-1",
            "--use-pid-file=no",
            *(f"--load={each}" for each in modules),
        ]
        self.server = subprocess.Popen(words, env=self.environment, stderr=subprocess.DEVNULL)
        self.programs = []
        for _ in range(200):
            if (
                b"room"
                in subprocess.run(["pactl", "list", "short", "sinks"], env=self.environment, capture_output=True).stdout
            ):
                return
            time.sleep(0.05)
        raise TimeoutError("the audio server did not start")

    def start(self, *words):
        program = pexpect.spawn(
            RECORD[0],
            [*RECORD[1:], *map(str, words)],
            env=self.environment,
            cwd=self.home,
            encoding="utf-8",
            timeout=PATIENCE_S,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores Ctrl-C
        )
        self.programs.append(program)
        return program

    def play(self, sound):
        """In a room that is not quite silent, as no real one is."""
        padded = np.pad(sound.reshape(len(sound), -1), ((RATE // 4, RATE // 4), (0, 0)))
        soundfile.write(
            self.home / "played.wav", padded + np.random.default_rng(0).normal(0, 3e-5, padded.shape), RATE, "FLOAT"
        )
        return subprocess.Popen(["paplay", self.home / "played.wav"], env=self.environment, stderr=subprocess.DEVNULL)

    def take(self, program, sound, offer="SPACE start"):
        """Return what the terminal showed, up to the verdict."""
        program.expect(offer)
        program.send(" ")
        program.expect("REC")
        player, shown = self.play(sound), ""
        while player.poll() is None:
            with contextlib.suppress(pexpect.TIMEOUT):
                shown += program.read_nonblocking(9999, 0.05)
        program.send(" ")
        program.expect("This take will (not )?do")
        return shown + program.after

    def close(self):
        for program in self.programs:
            program.close(force=True)
        self.server.kill()
        self.server.wait()


@pytest.fixture
def studio():
    with (
        tempfile.TemporaryDirectory() as home,
        contextlib.closing(Studio(Path(home))) as own,
    ):  # a socket's path is short
        yield own


def held(**given):
    return vowel(**{"duration_s": 3.2, "rate_hz": RATE, "jitter_pct": 1} | given)


def exit_code(program):
    program.expect(pexpect.EOF)
    return program.wait()


def protocol(folder, steps):
    (folder / "protocol.yaml").write_text(f"steps: {steps}\nprompts: {{a: 'Sagen Sie [bold]„a“'}}", "utf-8")
    return "--protocol", folder / "protocol.yaml"


def test_a_spoken_visit_becomes_a_folder_a_row_and_a_page_that_corrects_it(studio, tmp_path, open_page):
    folder, first, second = tmp_path / "visit", held(f0_hz=115), held(f0_hz=130, seed=1)
    program = studio.start(folder, *protocol(tmp_path, "[{task: a, takes: 2}, speech]"), "--norms", "adults")
    program.expect_exact("Sagen Sie [bold]„a“")
    shown = studio.take(program, first.sound)
    assert shown.endswith("will do")
    assert " 115 Hz" in shown
    assert "####" in shown
    assert "REC   2." in shown
    assert studio.take(program, np.clip(6 * second.sound, -1, 1)).endswith("will not do")
    program.expect("Clipped. Lower the recording level")
    assert studio.take(program, second.sound, "SPACE record it again").endswith("will do")
    reading, rate = soundfile.read(SAMPLES / "visit/reading.flac")
    studio.take(program, soxr.resample(reading, rate, RATE))
    program.expect("SPACE finish")
    program.send(" ")
    program.expect("AVQI")
    assert exit_code(program) == 0

    assert sorted(path.name for path in folder.iterdir()) == [
        "a_1.wav",
        "a_2.wav",
        "discard_1.wav",
        "reading_1.wav",
        "visit.csv",
        "visit.html",
        "visit.pdf",
    ]
    with (folder / "visit.csv").open(encoding="utf-8") as file:
        (row,) = csv.DictReader(file)
    assert row["vowel_takes"] == "2"
    assert row["avqi"]
    assert "clipped" not in row["flags"]
    assert float(row["vowel_jitter_local_pct"]) == pytest.approx(1, rel=0.05)
    page = open_page(folder / "visit.html")
    page.locator(".task").first.select_option("skip")
    save_corrections(page, folder)
    assert float(rows("visit", folder)[0]["vowel_f0_median_hz"]) == pytest.approx(130, abs=1)


def test_an_interruption_loses_nothing_and_a_second_run_goes_on(studio, tmp_path):
    folder, words = tmp_path / "visit", protocol(tmp_path, "[{task: a, takes: 2}]")
    program = studio.start(folder, *words)
    studio.take(program, held().sound)
    program.expect("SPACE start")
    program.send(" ")
    program.expect(r"REC   1\.")
    program.sendintr()
    program.expect("discard_1.wav.*same command")
    assert exit_code(program) == 130
    assert soundfile.info(folder / "discard_1.wav").duration >= 1
    before = {path.name: path.read_bytes() for path in folder.iterdir()}

    program = studio.start(folder, *words)
    program.expect("there already: 1 of 2")
    program.expect("take 2 of 2")
    studio.take(program, held(f0_hz=125).sound)
    program.expect("R repeat the last take")
    program.send("r")
    studio.take(program, held(f0_hz=130).sound)
    program.expect("Saved as a_2.wav")
    studio.server.kill()
    program.expect("has stopped.*Every earlier take is saved")
    assert exit_code(program) == 1
    assert all((folder / name).read_bytes() == own for name, own in before.items())
    pitches = [float(row["f0_median_hz"]) for row in rows("report", folder / "a_2.wav", folder / "discard_3.wav")]
    assert pitches == pytest.approx([130, 125], abs=1)


def test_a_calibration_and_an_egg(studio, tmp_path):
    folder, voice = tmp_path / "visit", held(oq=0.55)
    program = studio.start(folder, *protocol(tmp_path, "[a]"), "--calibrate", "--weighting", "Z")
    studio.take(program, 0.1 * np.sqrt(2) * np.sin(2 * np.pi * 1000 * np.arange(2 * RATE) / RATE))
    program.expect("Type what the meter read")
    program.send("9\r94,5\r")
    studio.take(program, np.column_stack([voice.sound, voice.contact()]))
    program.expect("SPACE finish")
    program.send("\r")
    assert exit_code(program) == 0
    assert (folder / "calibration_94.5dB.wav").exists()
    with (folder / "visit.csv").open(encoding="utf-8") as file:
        (row,) = csv.DictReader(file)
    assert float(row["vowel_egg_oq"]) == pytest.approx(0.55, abs=0.03)
    assert float(row["vowel_spl_db"]) == pytest.approx(94.5 + 20 * np.log10(voice.sound.std() / 0.1), abs=0.4)


def test_the_devices_and_their_faults(studio, tmp_path):
    def said(*words):
        done = subprocess.run(
            [*RECORD, *map(str, words)], env=studio.environment, cwd=tmp_path, capture_output=True, text=True, input=""
        )
        return done.returncode, done.stdout + done.stderr

    code, listed = said("--list-devices")
    assert code == 0
    assert "the default" in listed
    for words, cure in (
        (("--device", "no such"), "--list-devices"),
        (("--channel", 999), "no channel"),
        ((), "needs a terminal"),
    ):
        code, told = said("visit", *words)
        assert code == 2
        assert cure in told
        assert not (tmp_path / "visit").exists()
