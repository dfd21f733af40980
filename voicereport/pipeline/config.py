"""Pipelines: layers of YAML and overrides, merged and checked into typed settings."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, cast

from voicereport.columns import Group
from voicereport.errors import ConfigError
from voicereport.pipeline.limits import parse_limits
from voicereport.pipeline.pipeline import Pipeline
from voicereport.pipeline.validation import build, require_known, require_mapping
from voicereport.pipeline.yaml_file import read_mapping
from voicereport.settings import Settings

FORMAT = 1
SHIPPED_FOLDER = Path(str(import_module("voicereport._configs").__file__)).parent
PRESETS_FOLDER = SHIPPED_FOLDER / "presets"
BASE = "default"  # what a file extends unless it says otherwise
PLAIN_KEYS = ("format", "extends", "description", "methods", "measures", "limits")

Layer = dict[Any, Any]


class Vocabulary(NamedTuple):
    """What a pipeline file may name. The packages above declare it, and `catalogue` brings it together."""

    methods: Mapping[str, Collection[str]]  # their names, by what they find
    measures: Mapping[str, Group]  # the columns of each
    analysis_sections: Sequence[type[Settings]]
    # These two are called only if a file needs them, since they import much.
    command_sections: Callable[[], list[type[Settings]]]
    visit_groups: Callable[[tuple[str, ...]], list[Group]]  # for the given measures


def shipped(folder: Path = SHIPPED_FOLDER) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def read_pipeline(name: str | Path, overrides: Mapping[str, object], words: Vocabulary) -> Pipeline:
    files = [_locate(str(name), Path())]
    layers = [read_mapping(files[0])]
    while files[-1] != SHIPPED_FOLDER / f"{BASE}.yaml":
        try:
            parent = _locate(str(layers[-1].get("extends") or BASE), files[-1].parent)
        except ConfigError as error:
            raise ConfigError(f"{files[-1]}: extends: {error}") from error
        if parent.resolve() in [file.resolve() for file in files]:
            raise ConfigError(f"{files[-1]}: extends leads in a circle back to {parent}")
        files.append(parent)
        layers.append(read_mapping(parent))
    merged: Layer = {}
    for layer in reversed(layers):
        merged = _merged(merged, layer)
    try:
        pipeline = _checked(merged, files, words)
    except ConfigError as error:
        own = [str(file) for file in files if file.parent != SHIPPED_FOLDER]
        raise ConfigError(f"{', '.join(own) or name}: {error}") from error
    for key, value in overrides.items():
        for part in reversed(key.split(".")):
            value = {part: value}
        merged = _merged(merged, cast(Layer, value))
    return _checked(merged, files, words) if overrides else pipeline


def preset_overrides(name: str, section: str) -> dict[str, object]:
    preset = read_mapping(shipped(PRESETS_FOLDER)[name])
    if section not in preset:
        raise ConfigError(f"the preset {name} is for --method {' or '.join(preset)}")
    return {f"{section}.{key}": value for key, value in preset[section].items()}


def _locate(name: str, folder: Path) -> Path:
    if name in shipped():
        return shipped()[name]
    path = folder / name.replace("\\", "/") if "\\" in name and not (folder / name).exists() else folder / name
    if not path.suffix and not path.exists():
        require_known(name, shipped(), "pipeline")
    return path


def _merged(base: Layer, over: Layer, depth: int = 3) -> Layer:
    result = dict(base)
    for key, value in over.items():
        if isinstance(base.get(key), dict) and depth and (value is None or isinstance(value, dict)):
            value = _merged(base[key], value or {}, depth - 1)
        result[key] = value
    return result


def _checked(merged: Layer, files: list[Path], words: Vocabulary) -> Pipeline:
    def sections(kinds: Iterable[type[Settings]]) -> dict[str, Settings]:
        return {kind.section: build(kind, require_mapping(merged.get(kind.section), kind.section)) for kind in kinds}

    known = [*PLAIN_KEYS, *(kind.section for kind in words.analysis_sections)]
    others = words.command_sections() if any(key not in known for key in merged) else []
    for key in merged:
        require_known(key, [*known, *(kind.section for kind in others)], "key")
    if str(merged.get("format", FORMAT)) != str(FORMAT):
        raise ConfigError(f"format {merged['format']} is not known; this release reads format {FORMAT}")
    methods = dict(require_mapping(merged.get("methods"), "methods"))
    for kind, method in methods.items():
        require_known(kind, words.methods, "key", "methods.")
        require_known(method, words.methods[kind], f"{kind} method")
    measures = merged.get("measures")
    measures = [word.strip() for word in measures.split(",")] if isinstance(measures, str) else measures
    if not isinstance(measures, list | tuple):
        raise ConfigError(f"measures needs a list, such as [{', '.join(words.measures)}]")
    for measure in measures:
        require_known(measure, words.measures, "measure")
    chosen = tuple(name for name in words.measures if name in measures)
    groups = [words.measures[name] for name in chosen]
    given = merged.get("limits")
    limits = parse_limits(given, groups + words.visit_groups(chosen)) if given else {}
    own = {column.name for group in groups for column in group.columns}
    return Pipeline(
        name=files[0].stem,
        description=str(merged.get("description") or ""),
        methods=methods,
        measures=chosen,
        limits={name: limit for name, limit in limits.items() if name in own},
        visit_limits={name: limit for name, limit in limits.items() if name not in own},
        analysis_sections=sections(words.analysis_sections),
        command_sections=sections(kind for kind in others if kind.section in merged),
        files=tuple(files),
    )
