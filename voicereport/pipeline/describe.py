"""A pipeline as complete, commented YAML, or as a list of its settings."""

import math
import textwrap
from collections.abc import Iterable, Mapping

from msgspec import json
from msgspec.structs import asdict

from voicereport.pipeline.config import FORMAT
from voicereport.pipeline.pipeline import Pipeline
from voicereport.pipeline.validation import allowed, field_types, meaning
from voicereport.settings import Settings
from voicereport.text import printable
from voicereport.version import VERSION


def as_yaml(pipeline: Pipeline, sections: list[Settings], methods: Mapping[str, Iterable[str]]) -> str:
    lines = [
        f"format: {FORMAT}",
        f"description: {json.encode(pipeline.description).decode()}",
        "",
        "methods:",
    ]
    lines += [f"  {kind}: {name}  # {', '.join(methods[kind])}" for kind, name in pipeline.methods.items()]
    lines += (
        ["", "measures:", *(f"  - {name}" for name in pipeline.measures)] if pipeline.measures else ["measures: []"]
    )
    lines += ["", "# Your own limits, such as `jitter_local_pct: {max: 1.0}`.", "limits:"]
    for name, limit in (pipeline.limits | pipeline.visit_limits).items():
        bounds = [f"{key}: {scalar(value)}" for key, value in limit._asdict().items() if math.isfinite(value)]
        lines.append(f"  {name}: {{{', '.join(bounds)}}}")
    for settings in sections:
        lines += ["", f"# {type(settings).__doc__}", f"{settings.section}:"]
        for name, annotation in field_types(type(settings)).items():
            lines += textwrap.wrap(
                f"{meaning(annotation)}: {allowed(annotation)}.", 80, initial_indent="  # ", subsequent_indent="  # "
            )
            lines.append(f"  {name}: {scalar(getattr(settings, name))}")
    return "\n".join(lines) + "\n"


def as_pairs(pipeline: Pipeline, options: Mapping[str, object]) -> list[tuple[str, str]]:
    """Return all that can change a result, by the names of --set. `options` are the input options that were given."""
    found: dict[str, object] = {"version": VERSION, "pipeline": pipeline.name, "measures": ", ".join(pipeline.measures)}
    found |= {f"methods.{kind}": name for kind, name in pipeline.methods.items()}
    found |= {name if "." in name else f"--{name.replace('_', '-')}": value for name, value in options.items()}
    for name, limit in pipeline.limits.items():
        found |= {f"limits.{name}.{key}": value for key, value in limit._asdict().items() if math.isfinite(value)}
    for section, settings in pipeline.analysis_sections.items():
        found |= {f"{section}.{name}": value for name, value in asdict(settings).items()}
    return [(name, printable(value) if isinstance(value, str) else scalar(value)) for name, value in found.items()]


def scalar(value: object) -> str:
    if isinstance(value, str) and value.isalpha():
        return value
    return (repr(value) if isinstance(value, float) else json.encode(value).decode()).removesuffix(".0")
