import numpy as np
import pytest
from conftest import rows, run

from voicereport.errors import InputError
from voicereport.model import PitchTrack
from voicereport.scoring import tallies, truth_files


def test_closure_scores_by_hand():
    truth = np.arange(12) * 0.01
    marks = np.sort(np.r_[np.delete(truth, 3), 0.062, 0.5]) + 0.001
    scores = tallies.closure_scores(tallies.tally_closures(marks, truth, tallies.ScoreSettings()))
    assert [scores[f"{name}_pct"] for name in ("identified", "missed", "false_alarm", "stray")] == pytest.approx(
        [80, 10, 10, 10]
    )
    assert scores["spread_ms"] == pytest.approx(0, abs=1e-6)


def test_pitch_scores_by_hand():
    times, truth = np.arange(7) * 0.01, np.array([100, 100, 100, 100, 100, np.nan, np.nan])
    found = np.array([102, 98, 200, 50, np.nan, 100, np.nan])
    scores = tallies.pitch_scores(tallies.tally_pitch(PitchTrack(times, found, found, 0.01, 50, 500), times, truth))
    assert list(scores.values()) == pytest.approx([7, 25, 25, 20, 50, 400 / 7, 2, 0])


@pytest.mark.parametrize("kind", ["gci", "pitch"])
def test_the_egg_is_a_reference_whatever_its_delay(write, steady, kind):
    row, pooled = rows("score", kind, write("x.wav", np.c_[np.roll(steady.sound, 44), steady.contact()]))
    assert (row["reference"], pooled["file"]) == ("egg", "(pooled)")
    if kind == "gci":
        assert (float(row["identified_pct"]), float(row["delay_ms"])) == (100, pytest.approx(2.2, abs=0.3))
    else:
        assert float(row["frame_error_pct"]) < 3


def test_no_reference_is_an_error(write, steady):
    outcome = run("score", "gci", write("x.wav", steady.sound))
    assert outcome.code == 1
    assert "no EGG and no .pm file" in outcome.err


@pytest.mark.parametrize(
    "raw", [b"0.1\n0.25\n", b"time\r\n0,1;x\r\n\r\n0,25;x", "# é\n.1,1\n2.5e-1,1".encode("utf-16")]
)
def test_marks_as_people_save_them(tmp_path, raw):
    (tmp_path / "x.pm").write_bytes(raw)
    assert truth_files.read_marks(tmp_path / "x.pm", 1).tolist() == [0.1, 0.25]


@pytest.mark.parametrize(
    ("text", "told"), [("100\n200", "seconds"), ("0.2\n0.1", "rise"), ("0.1\nx", "line 2"), ("", "no numbers")]
)
def test_wrong_marks_name_the_cause(tmp_path, text, told):
    (tmp_path / "x.pm").write_text(text)
    with pytest.raises(InputError, match=told):
        truth_files.read_marks(tmp_path / "x.pm", 1)
