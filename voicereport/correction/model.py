"""The file of the fitted model, which `python -m training.correction` writes."""

import base64
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from voicereport.correction.network import Networks
from voicereport.correction.severity import Rater

MODEL_FILE = Path(__file__).with_name("model.json")


class Model(msgspec.Struct, frozen=True):
    features_version: int
    made_by: str  # the command
    trained_on: dict[str, str]  # each corpus, and what was taken from it
    rater: Rater
    networks: Networks


@cache
def shipped_model() -> Model:
    return msgspec.json.decode(MODEL_FILE.read_bytes(), type=Model, dec_hook=_as_array)


def encoded(model: Model) -> bytes:
    return msgspec.json.format(msgspec.json.encode(model, enc_hook=_as_text), indent=1) + b"\n"


def _as_text(array: Any) -> dict[str, object]:
    """Encode an array, in half precision, if that loses nothing."""
    kind = "<f2" if np.abs(array).max() < np.finfo("f2").max and (array.astype("f2") == array).all() else "<f4"
    return {"shape": array.shape, "type": kind, "base64": array.astype(kind).tobytes()}


def _as_array(_: type, stored: dict[str, Any]) -> Any:
    return np.frombuffer(base64.b64decode(stored["base64"]), stored["type"]).reshape(stored["shape"]).astype(np.float32)
