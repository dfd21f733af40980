import pytest
from conftest import ROOT, SAMPLES, run, visit_with_short_reading

from voicereport.catalogue import load_pipeline
from voicereport.judging.norms import read_norms

OLD = "file,status,f0_median_hz,jitter_local_pct,version\na.wav,ok,100.25,1.0,0.1.0\nä b.wav,ok,200,0.5,0.1.0\n"
STORED = sorted((ROOT / "tests/stored").glob("*/"))
# The columns of each release that a later one corrected, as the changelog tells.
CORRECTED_SINCE = {
    "0.1.0": ("jitter_*", "shimmer_*", "oq_acoustic"),
    "0.2.0": ("jitter_local_us", "*jitter_high_pct", "*_floor_pct", "*oq_acoustic*", "mpt_s"),
    "0.3.0": (),
}


@pytest.fixture
def compare(tmp_path):
    def with_old(new, *words, old=OLD):
        (tmp_path / "old.csv").write_text(old, "utf-8")
        (tmp_path / "new.csv").write_bytes(new if isinstance(new, bytes) else new.encode())
        return run("compare", tmp_path / "old.csv", tmp_path / "new.csv", "--format", "csv", *words)

    return with_old


@pytest.mark.parametrize(
    ("new", "code", "verdicts"),
    [
        (OLD, 0, []),
        (OLD.replace("1.0,", "1.1,"), 1, ["drift"]),
        (OLD.replace("1.0,", ","), 1, ["undefined"]),
        (OLD.replace("ä b", "c"), 1, ["missing", "new"]),
        (OLD + "c.wav,ok,1,1,0.1.0\n", 0, ["new"]),
        (OLD.replace("jitter_local_pct", "other"), 1, ["undefined"] * 2),
        (OLD.replace("a.wav,ok", "a.wav,warning"), 0, ["changed"]),
    ],
)
def test_verdicts(compare, new, code, verdicts):
    outcome = compare(new)
    assert (outcome.code, [row["verdict"] for row in outcome.rows]) == (code, verdicts)


@pytest.mark.parametrize(
    ("tolerance", "code"), [("0.1", 0), ("0.09", 1), ("10%", 0), ("9%", 1), ("0.05+5%", 0), ("ignore", 0), ("-1", 2)]
)
def test_tolerances(tmp_path, compare, tolerance, code):
    new = OLD.replace("1.0,", "1.1,")
    (tmp_path / "t.yaml").write_text(f"jitter_local_pct: {tolerance}")
    assert (
        compare(new, "--tolerance", f"jitter_*={tolerance}").code
        == compare(new, "--tolerances", tmp_path / "t.yaml").code
        == code
    )


def test_a_new_version_is_only_noted(compare):
    outcome = compare(OLD.replace("0.1.0", "0.2.0"))
    assert outcome.code == 0
    assert "version changed from 0.1.0 to 0.2.0" in outcome.err


def test_two_single_rows_are_compared_whatever_their_names(compare):
    (row,) = compare("file,hnr_db\nafter.wav,22\n", old="file,hnr_db\nbefore.wav,20\n").rows
    assert (float(row["change"]), float(row["change_pct"])) == (2, 10)


SEMICOLONS = OLD.replace(",", ";").replace("100.25", "100,25").replace("1.0;", "1;").replace("0.5", "0,5")


@pytest.mark.parametrize(
    "new",
    [
        OLD.encode("utf-8-sig"),
        OLD.replace(",", "\t").encode("utf-16"),
        SEMICOLONS,
        "Voices, spring\r\n;;\r\n" + SEMICOLONS + ";;;;\r\n\r\n",
        OLD.replace("100.25", '"100.25"'),
    ],
)
def test_a_report_that_a_spreadsheet_saved(compare, new):
    assert compare(new)[:2] == (0, compare(OLD).out)


@pytest.mark.parametrize(
    ("new", "told"),
    [
        (OLD.encode("cp1252"), "--encoding"),
        (SEMICOLONS.replace("0,5", "0.5"), "decimal mark"),
        ("file;cycles\na.wav;1,234\n", "thousands"),
        (OLD + "a.wav,ok,1,1,0.1.0\n", "two different rows"),
        ("name,x\n", "no header"),
    ],
)
def test_an_ambiguous_report_names_the_cause(compare, new, told):
    outcome = compare(new)
    assert outcome.code == 2
    assert told in outcome.err
    assert "new.csv" in outcome.err


def test_our_own_forms_agree(tmp_path):
    for name, words in (("a.csv", ()), ("b.json", ()), ("c.csv", ("--decimal-comma",))):
        run("report", SAMPLES, "-o", tmp_path / name, *words)
    assert ";22050;2,000000;" in (tmp_path / "c.csv").read_text("utf-8")
    assert [
        run("compare", tmp_path / "a.csv", tmp_path / name, "--tolerance", "*=0").code for name in ("b.json", "c.csv")
    ] == [0, 0]


def test_what_each_release_stored_still_opens():
    assert STORED
    for folder in STORED:
        assert load_pipeline(folder / "pipeline.yaml").limits
        for norms in folder.glob("norms.yaml"):
            assert read_norms(norms).groups["f"].ranges["jitter_local_pct"].high > 0
        for table in (each.with_suffix(".csv") for each in folder.glob("*.json")):
            others = sorted(set(folder.glob(f"{table.stem}.*")) - {table})
            assert {run("compare", table, other, "--tolerance", "*=0").code for other in others} == {0}


def test_reports_of_different_releases_compare():
    """Later releases add columns and correct jitter and shimmer; the rest must match."""
    assert len(STORED) > 1
    loose = [
        word for name in ("jitter_*=ignore", "shimmer_*=ignore", "*_tremor_*=ignore") for word in ("--tolerance", name)
    ]
    for folder in STORED[1:]:
        if folder.name == "0.3.0":  # from here on, synthetic vowels get the same open quotient estimate as real ones
            loose += ["--tolerance", "oq_acoustic=ignore"]
        outcome = run("compare", STORED[0] / "report.csv", folder / "report.json", "--tolerance", "*=0.02+1%", *loose)
        assert outcome.code == 0, outcome.out


def findings_against(release, command, tmp_path, *words):
    """Runs the command with the release's pipeline, and compares its table with the one that the release stored."""
    folder, today = ROOT / "tests/stored" / release, tmp_path / "today.csv"
    measuring = run(command, *words, "--pipeline", folder / "pipeline.yaml", "--jobs", 1, "-o", today)
    assert measuring.code == 0, measuring.err
    ignored = (f"--tolerance={column}=ignore" for column in CORRECTED_SINCE[release])
    comparison = run("compare", folder / f"{command}.csv", today, "--format", "csv", *ignored)
    assert comparison.code == 0, comparison.err + comparison.out
    return [(row["file"], row["column"], row["detail"]) for row in comparison.rows]


@pytest.mark.parametrize(("release", "words"), [("0.1.0", ()), ("0.2.0", ()), ("0.3.0", ("--norms", "adults"))])
def test_todays_code_reproduces_a_stored_report(release, words, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    samples = (f"sample_audio/synthetic_{name}.wav" for name in ("mic_egg", "rough", "steady"))
    # The stored pipelines have a limit on jitter, which the stored reports were made without.
    passed_limit = "sample_audio/synthetic_rough.wav", "flags", "low_hnr -> low_hnr;limit"
    assert findings_against(release, "report", tmp_path, *samples, *words) == [passed_limit]


def test_todays_code_reproduces_the_visit_of_0_2_0(tmp_path):
    assert findings_against("0.2.0", "visit", tmp_path, visit_with_short_reading(tmp_path), "--spl-offset", 115) == []


def test_todays_code_reproduces_the_visit_of_0_3_0(tmp_path):
    words = SAMPLES / "visit", "--spl-offset", 115, "--norms", "adults"
    assert findings_against("0.3.0", "visit", tmp_path, *words) == []
