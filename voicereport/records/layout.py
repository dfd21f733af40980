"""Finding the visits in a tree of folders, and whose and when each is."""

import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import PurePath
from typing import NamedTuple

from voicereport.assessment.person import Case, Person
from voicereport.errors import ConfigError
from voicereport.records import dates
from voicereport.records.dates import DateOrder

BIDS = "bids"
BIDS_LAYOUTS = ("sub-{patient}/ses-{date}", "sub-{patient}")
FIELDS = ("patient", "date", "year", "month", "day")
_OTHER_NAMES = {"{session}": "{date}", "{visit}": "{date}", "{subject}": "{patient}", "{task}": "*"}
_TOKEN = re.compile(r"(\{[^{}]*\}|\*)")


class _Match(NamedTuple):
    path: str
    is_group: bool
    fields: Mapping[str, str]


class TreeLayout:
    """A pattern such as `{patient}/{date}`. It ends at a visit's folder, at its file, or with `*` at its files."""

    def __init__(self, pattern: str) -> None:
        self.given = pattern
        spelt = pattern.replace("\\", "/")
        for name, usual in _OTHER_NAMES.items():
            spelt = spelt.replace(name, usual)
        self.parts = [part for part in spelt.split("/") if part not in ("", ".")]
        named = [token[1:-1] for token in _TOKEN.findall(spelt) if token != "*"]
        if "patient" not in named or not set(named) <= set(FIELDS) or set("{}") & set(_TOKEN.sub("", spelt)):
            raise ConfigError(
                f"--layout {pattern}: it needs {{patient}}, and may have {{date}} or {{year}}, {{month}} and {{day}}, "
                f"and *; for example '{{patient}}/{{date}}', or {BIDS}"
            )
        self._patterns = [[_regex_of(part, is_strict) for is_strict in (True, False)] for part in self.parts]

    def match(self, root: str, file: str) -> _Match | None:
        names = PurePath(os.path.relpath(file, root)).parts
        fields = dict[str, str]()
        if len(names) < len(self.parts):
            return None
        for depth, (name, patterns) in enumerate(zip(names, self._patterns, strict=False), 1):
            texts = (PurePath(name).stem, name) if depth == len(names) else (name,)
            found = next((each for own in patterns for text in texts if (each := own.fullmatch(text))), None)
            if not found or any(fields.setdefault(key, value) != value for key, value in found.groupdict().items()):
                return None
        own = list(names[: len(self.parts)])
        is_group = len(names) == len(self.parts) and "*" in self.parts[-1]
        if is_group:
            own[-1] = _TOKEN.sub(lambda token: fields.get(token[0][1:-1], "*"), self.parts[-1])
        return _Match(os.path.join(root, *own), is_group, fields)  # noqa: PTH118 (a Path would drop a leading ./)


def _regex_of(part: str, is_strict: bool) -> re.Pattern[str]:
    """A strict one wants a true date, which shows where it ends beside a name."""
    label = ".+" if part.count("{") == 1 and "*" not in part else r"[^\W_]+"
    shapes = {"patient": ".+?", "year": r"\d{4}", "month": r"\d\d?", "day": r"\d\d?"}
    shapes["date"] = dates.PATTERN if is_strict else label
    pieces = []
    seen = set()
    for token in _TOKEN.split(part):
        if token.startswith("{"):
            name = token[1:-1]
            pieces.append(f"(?P={name})" if name in seen else f"(?P<{name}>{shapes[name]})")
            seen.add(name)
        else:
            pieces.append(".*" if token == "*" else re.escape(token))
    return re.compile("".join(pieces), re.IGNORECASE | re.DOTALL)


def visits_in(
    trees: Mapping[str, Sequence[str]], pattern: str, order: DateOrder | None
) -> tuple[list[Case], list[str]]:
    """`trees` holds the recordings under each root. Also gives those that do not fit the pattern."""
    layouts = [TreeLayout(each) for each in (BIDS_LAYOUTS if pattern.lower() == BIDS else [pattern])]
    files = defaultdict[str, list[str]](list)
    matches = dict[str, _Match]()
    misfits = []
    for root, recordings in trees.items():
        for file in recordings:
            if found := next(filter(None, (layout.match(root, file) for layout in layouts)), None):
                matches[found.path] = found
                files[found.path].append(file)
            else:
                misfits.append(file)
    if not matches:
        example = f"; one is {misfits[0]}" if misfits else ""
        raise ConfigError(f"--layout {pattern} fits no recording under {', '.join(trees)}{example}")
    labels = {path: _label_of(found.fields) for path, found in matches.items()}
    days: Mapping[str, date] = dates.read_dates(labels.values(), order, "--layout")
    visits = [
        Case(
            path,
            tuple(files[path]) if found.is_group else (),
            Person(patient=found.fields["patient"].strip(), date=str(days.get(labels[path], labels[path])) or None),
            is_by_layout=True,
        )
        for path, found in matches.items()
    ]
    return visits, misfits


def _label_of(fields: Mapping[str, str]) -> str:
    return fields.get("date") or "-".join(fields[name].zfill(2) for name in FIELDS[2:] if name in fields)
