"""The examples as arrays, with what the model should answer for each."""

import zlib
from typing import NamedTuple

import numpy as np

from training.correction.examples import Example
from training.correction.scenes import AS_RECORDED
from voicereport.correction.grade import FAINTEST_ECHOES_DB, FAINTEST_NOISE_DB
from voicereport.correction.network import InputLayout, Table
from voicereport.model import Floats, Indices, Mask


class Dataset(NamedTuple):
    table: Table
    measured: Floats  # a column for each of TARGETS
    shifts: Floats  # that would undo the scene
    direct_db: Floats
    snr_db: Floats
    severity: Floats  # the panel's mean; NaN outside the PVQD
    speakers: Indices
    sources: np.ndarray
    scenes: np.ndarray  # their names
    is_measured_room: Mask
    is_sitting: Mask  # a sitting of the PVQD, and no variant of it

    @property
    def is_as_recorded(self) -> Mask:
        return self.scenes == AS_RECORDED

    def rows(self, chosen: Mask | Indices) -> "Dataset":
        return Dataset(self.table.rows(chosen), *(column[chosen] for column in self[1:]))


def layout_of(examples: list[Example]) -> InputLayout:
    whole = next(each.inputs for each in examples if all(each.inputs))
    return InputLayout([{name: values.size for name, values in features.items()} for features in whole])


def dataset_of(examples: list[Example], layout: InputLayout) -> Dataset:
    voices, scenes = [each.voice for each in examples], [each.scene for each in examples]
    own_snr_db = np.nan_to_num([each.own_snr_db for each in examples], nan=np.inf)
    added_snr_db = np.array([scene.snr_db for scene in scenes])
    noise = 10 ** (-own_snr_db / 10) + 10 ** (-added_snr_db / 10)
    return Dataset(
        table=layout.table([each.inputs for each in examples]),
        measured=np.array([each.measured for each in examples]),
        shifts=np.array([each.true - each.measured for each in examples]),
        direct_db=np.minimum([scene.direct_db for scene in scenes], FAINTEST_ECHOES_DB),
        snr_db=-10 * np.log10(np.maximum(noise, 10 ** (-FAINTEST_NOISE_DB / 10))),
        severity=np.array([float(voice.labels["capev_severity"]) if voice.labels else np.nan for voice in voices]),
        speakers=np.array([zlib.crc32(voice.speaker.encode()) for voice in voices]),
        sources=np.array([voice.source for voice in voices]),
        scenes=np.array([scene.name for scene in scenes]),
        is_measured_room=np.array([scene.is_measured_room for scene in scenes]),
        is_sitting=np.array([voice.kind == "sitting" and not voice.variant for voice in voices]),
    )
