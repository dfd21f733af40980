"""A pipeline as complete, commented YAML."""

import json
import math
import textwrap

from voicereport.analyzers.registry import METHODS
from voicereport.pipeline.config import FORMAT, Pipeline
from voicereport.pipeline.validation import allowed, field_types, meaning


def as_yaml(pipeline: Pipeline) -> str:
    lines = [
        f"format: {FORMAT}",
        f"description: {json.dumps(pipeline.description, ensure_ascii=False)}",
        "",
        "methods:",
    ]
    lines += [f"  {kind}: {name}  # {', '.join(METHODS[kind])}" for kind, name in pipeline.methods.items()]
    lines += (
        ["", "measures:", *(f"  - {name}" for name in pipeline.measures)] if pipeline.measures else ["measures: []"]
    )
    lines += ["", "# Your own limits, such as `jitter_local_pct: {max: 1.0}`.", "limits:"]
    for name, limit in pipeline.limits.items():
        bounds = [f"{key}: {scalar(value)}" for key, value in limit._asdict().items() if math.isfinite(value)]
        lines.append(f"  {name}: {{{', '.join(bounds)}}}")
    for section, settings in pipeline.sections.items():
        lines += ["", f"# {type(settings).__doc__}", f"{section}:"]
        for name, annotation in field_types(type(settings)).items():
            lines += textwrap.wrap(
                f"{meaning(annotation)}: {allowed(annotation)}.", 80, initial_indent="  # ", subsequent_indent="  # "
            )
            lines.append(f"  {name}: {scalar(getattr(settings, name))}")
    return "\n".join(lines) + "\n"


def scalar(value: object) -> str:
    if isinstance(value, str) and value.isalpha():
        return value
    return json.dumps(value).removesuffix(".0")
