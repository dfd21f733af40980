"""The files in `goldens/`, which hold one column or one array to a line."""

import json
from pathlib import Path

GOLDENS = Path(__file__).with_name("goldens")


def read_golden(name):
    return json.loads((GOLDENS / f"{name}.json").read_text("utf-8"))


def write_golden(name, content):
    path = GOLDENS / f"{name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(as_json(content) + "\n", "utf-8", newline="\n")


def as_json(content, indent=""):
    if not isinstance(content, dict):
        return json.dumps(content, ensure_ascii=False, allow_nan=False)
    lines = [f"{indent} {json.dumps(key)}: {as_json(value, indent + ' ')}" for key, value in content.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
