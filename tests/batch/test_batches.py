import errno
import json
import multiprocessing.process
import os
import signal
import subprocess
import sys
import time

import pytest
import soundfile
from conftest import run, vowel

from voicereport.batch import recordings

COMMAND = [sys.executable, "-P", "-m", "voicereport", "report"]


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder = tmp_path_factory.mktemp("corpus")
    for at in range(8):
        soundfile.write(folder / f"{at}é.wav", vowel(f0_hz=100 + 20 * at, duration_s=0.7).sound, 22050)
    (folder / "3 bad.wav").write_text("text")
    return folder


@pytest.fixture(scope="module")
def whole(corpus):
    return run("report", corpus, "--format", "csv", "--jobs", 1).out.encode()


@pytest.mark.parametrize("jobs", [2, 5])
def test_any_number_of_jobs_gives_the_same_bytes(corpus, whole, jobs):
    assert run("report", corpus, "--format", "csv", "--jobs", jobs).out.encode() == whole


@pytest.mark.parametrize("granted", [0, 1])
def test_the_work_goes_on_when_the_system_refuses_a_process(corpus, whole, monkeypatch, granted):
    start, asked = multiprocessing.process.BaseProcess.start, []

    def limited(process):
        asked.append(process)
        if len(asked) > granted:
            raise OSError(errno.EAGAIN, "Resource temporarily unavailable")
        start(process)

    monkeypatch.setattr(multiprocessing.process.BaseProcess, "start", limited)
    assert run("report", corpus, "--format", "csv", "--jobs", 2).out.encode() == whole
    assert len(asked) > granted


@pytest.mark.skipif(sys.platform != "linux", reason="the patch reaches workers by fork")
def test_a_worker_that_dies_costs_one_row(corpus, whole, monkeypatch):
    load = recordings.load_parts
    monkeypatch.setattr(
        recordings,
        "load_parts",
        lambda source, *more: os.kill(os.getpid(), 9) if "5é" in source.path else load(source, *more),
    )
    outcome = run("report", corpus, "--format", "csv", "--jobs", 2)
    changed = [
        new for old, new in zip(whole.decode().splitlines(), outcome.out.splitlines(), strict=True) if old != new
    ]
    assert outcome.code == 1
    assert len(changed) == 1
    assert "worker process died (signal 9)" in changed[0]


@pytest.mark.parametrize("share", [0, 0.05, 0.3, 0.55, 0.999, 1])
def test_resume_from_any_cut(tmp_path, corpus, whole, share):
    (tmp_path / "x.csv").write_bytes(whole[: round(share * len(whole))])
    assert run("report", corpus, "-o", tmp_path / "x.csv", "--resume").code == 1  # the bad file counts, old or new
    assert (tmp_path / "x.csv").read_bytes() == whole


def test_resume_with_segments_and_decimal_commas(tmp_path, write, steady):
    for name in "ab":
        write(f"in/{name}.wav", steady.sound).with_suffix(".TextGrid").write_text(
            'File type = "ooTextFile" "TextGrid" 0 1.2 <exists> 1 "IntervalTier" "t" 0 1.2 2 0 .6 "a" .6 1.2 "b"'
        )
    words, path = ("report", tmp_path / "in", "--tier", "t", "--decimal-comma", "--resume", "-o"), tmp_path / "x.csv"
    run(*words, path)
    lines = path.read_bytes().splitlines(keepends=True)
    for count in (2, 3, 4):
        path.write_bytes(b"".join(lines[:count]))
        assert run(*words, path).code == 0
        assert path.read_bytes() == b"".join(lines)


@pytest.mark.parametrize(
    "words",
    [
        ("--set", "auto.floor_hz=50"),
        ("--pipeline", "praat"),
        ("--start", "0.1"),
        ("--decimal-comma",),
        ("--set", "x=1"),
    ],
)
def test_resume_refuses_other_settings_and_keeps_the_file(tmp_path, corpus, whole, words):
    (tmp_path / "x.csv").write_bytes(whole[:-50])
    assert run("report", corpus, "-o", tmp_path / "x.csv", "--resume", *words).code == 2
    assert run("report", corpus / "7é.wav", "-o", tmp_path / "x.csv", "--resume").code == 2
    assert run("report", corpus / "typo", "-o", tmp_path / "x.csv").code == 2
    assert (tmp_path / "x.csv").read_bytes() == whole[:-50]


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_leaves_whole_rows_and_the_batch_resumes(tmp_path, corpus, whole, stop):
    path, (header, body) = tmp_path / "x.csv", whole.split(b"\n", 1)
    words = [*COMMAND, *[corpus] * 20, "-o", path, "--jobs", "2"]
    with subprocess.Popen(
        words,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size > len(whole)):
            time.sleep(0.005)
        os.killpg(process.pid, stop)
        assert b"Traceback" not in process.stderr.read()
        assert process.wait() == 130
    expected, left = header + b"\n" + body * 20, path.read_bytes()
    assert left.endswith(b"\n")
    assert expected.startswith(left)
    assert left != expected
    subprocess.run([*words, "--resume"], capture_output=True)
    assert path.read_bytes() == expected


def test_a_name_with_brackets_is_no_pattern(write, steady):
    write("visit1.wav", vowel(f0_hz=200).sound)
    out = subprocess.check_output([*COMMAND, write("visit[1].wav", steady.sound), "--format", "json"])
    assert [round(row["f0_median_hz"]) for row in json.loads(out)] == [120]


def test_busy_workers_end_with_their_parent(tmp_path):
    (tmp_path / "busy.py").write_text(
        "import os, time; from voicereport.batch.workers import in_order\n"
        "def wait(_): os.write(1, b'.'); time.sleep(300)\n"
        "if __name__ == '__main__': list(in_order(wait, [1, 2], 2, print))"
    )
    with subprocess.Popen([sys.executable, tmp_path / "busy.py"], stdout=subprocess.PIPE) as process:
        assert process.stdout.read(2) == b".."
        process.kill()
        assert process.communicate(timeout=60)[0] == b""  # the pipe closes once the last worker is gone


@pytest.mark.parametrize("name", ["x.csv", "x.json"])
def test_a_full_disk_leaves_whole_rows(tmp_path, corpus, whole, name):
    resource = pytest.importorskip("resource")
    done = subprocess.run(
        [*COMMAND, corpus, "-o", tmp_path / name],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3500, 3500)),
    )
    left = (tmp_path / name).read_bytes()
    assert done.returncode == 1
    assert "cannot write" in done.stderr
    assert "Traceback" not in done.stderr
    assert len(json.loads(left)) > 0 if name == "x.json" else left.endswith(b"\n") and whole.startswith(left)
