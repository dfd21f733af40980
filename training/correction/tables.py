"""The tables of docs/accuracy.md, from the PVQD's own sittings in the named set-ups."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.stats import spearmanr

from training.correction.dataset import Dataset
from training.correction.held_out import Calibration, HeldOut, is_corrected
from training.correction.scenes import AS_RECORDED, SET_UPS
from voicereport.correction import targets
from voicereport.correction.targets import AVQI, TARGETS
from voicereport.model import Floats, Mask

SEVERE = 50  # the panel's mean rating is over this
SHOWN = (AVQI, targets.ABI, targets.SPEECH_CPPS, targets.CPPS, targets.HNR, targets.SHIMMER)
COLUMNS = [TARGETS.index(each) for each in SHOWN]


def print_tables(title: str, data: Dataset, found: HeldOut, calibration: Calibration) -> None:
    scenes = {name: data.is_sitting & (data.scenes == name) for name in (AS_RECORDED, *SET_UPS)}
    errors, labels = found.whole.shifts - data.shifts, [each.label for each in SHOWN]
    print(f"## {title}\n")
    _table(
        ["RMS error (uncorrected)", *labels],
        (
            [name, *(f"{_rms(errors[own, at]):.2f} ({_rms(data.shifts[own, at]):.2f})" for at in COLUMNS)]
            for name, own in scenes.items()
        ),
    )
    in_rooms = data.is_sitting & data.is_measured_room & np.isin(data.scenes, SET_UPS)
    alone_errors, (with_one, with_both) = found.alone.shifts - data.shifts, calibration.margin_factors
    margins, alone_margins = found.whole.margins * with_both, found.alone.margins * with_one
    summaries = {
        "interval holds the truth, %": lambda at: _covered(errors[in_rooms, at], margins[in_rooms, at]),
        "its half width, median": lambda at: _median(margins[in_rooms, at]),
        "one task alone: RMS error": lambda at: _rms(alone_errors[in_rooms, at]),
        "the same, interval holds, %": lambda at: _covered(alone_errors[in_rooms, at], alone_margins[in_rooms, at]),
        "the same, half width": lambda at: _median(alone_margins[in_rooms, at]),
        "severe voices, mean error": lambda at: np.nanmean(errors[in_rooms & (data.severity > SEVERE), at]),
    }
    _table(["in the four rooms", *labels], ([name, *map(of, COLUMNS)] for name, of in summaries.items()))
    _table(
        ["set-up", "left as it is, %", "too poor, %", "echoes, RMS error dB", "noise, the same"],
        (
            [
                name,
                100 * np.mean(found.whole.weight[own] == 0),
                100 * np.mean(~is_corrected(found.whole)[own]),
                _rms((found.whole.direct_db - data.direct_db)[own & in_rooms]),
                _rms((found.whole.snr_db - data.snr_db)[own & in_rooms]),
            ]
            for name, own in scenes.items()
        ),
    )
    _table(
        ["severity", "RMS error", "a constant's", "rank correlation", "AVQI's", "interval holds, %", "half width"],
        ([name, *_of_severity(data, found, calibration, own)] for name, own in scenes.items()),
    )
    at = TARGETS.index(AVQI)
    _table(
        ["clinic", "speakers", "AVQI in the four rooms, RMS error"],
        (
            [name, str(np.unique(data.speakers[own]).size), _rms(errors[own, at])]
            for name in np.unique(data.sources[data.is_sitting])
            for own in [in_rooms & (data.sources == name)]
        ),
    )


def _of_severity(data: Dataset, found: HeldOut, calibration: Calibration, chosen: Mask) -> list[float]:
    chosen = chosen & np.isfinite(found.ratings[:, 0])
    (rating, margin), rated = found.ratings[chosen].T, data.severity[chosen]
    margin = margin * calibration.severity_margin
    ranks = (spearmanr(each, rated)[0] for each in (rating, data.measured[chosen, TARGETS.index(AVQI)]))
    return [_rms(rating - rated), rated.std(), *ranks, _covered(rating - rated, margin), _median(margin)]


def _rms(errors: Floats) -> float:
    known = errors[np.isfinite(errors)]
    return float(np.sqrt(np.mean(known**2))) if known.size else np.nan


def _median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size else np.nan


def _covered(errors: Floats, margins: Floats) -> float:
    known = np.isfinite(errors)
    return float(100 * np.mean(np.abs(errors[known]) <= margins[known])) if known.any() else np.nan


def _table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
    def cell(value: str | float) -> str:
        return value if isinstance(value, str) else "" if np.isnan(value) else f"{value:.{1 if value >= 10 else 2}f}"

    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(cell, row)), "|")
    print()
