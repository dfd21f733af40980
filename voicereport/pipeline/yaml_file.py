"""Reading YAML safely: bounded in size, depth and alias expansion, and with no key given twice."""

from pathlib import Path
from typing import Any

import yaml

from voicereport.errors import ConfigError, InputError
from voicereport.text import read_text

LARGEST_BYTES = 1 << 20
DEEPEST = 20
MOST_NODES = 50_000  # with every alias expanded
_FAST_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _Loader(_FAST_LOADER):  # type: ignore[misc,valid-type]
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        problem=f"the key {key.value} is given twice", problem_mark=key.start_mark
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)


# YAML 1.1 reads 075 as octal 61 and 1:30 as 90. Numbers stay text until their setting's type is known.
for _tag in ("int", "float", "timestamp"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", lambda loader, node: loader.construct_scalar(node))


def read_mapping(path: Path) -> dict[Any, Any]:
    try:
        # Only comments and the description can hold more than ASCII, so a guessed code page does no harm.
        text = read_text(path, limit_bytes=LARGEST_BYTES, fallback="cp1252").replace("\xa0", " ")
    except InputError as error:
        raise ConfigError(str(error)) from error
    try:
        _check_size(text)
        document = yaml.load(text, _Loader)
    except (yaml.YAMLError, ValueError, KeyError) as error:
        raise ConfigError(f"{path}: {_explained(error, text)}") from error
    if not isinstance(document, dict):
        raise ConfigError(f"{path}: expected `key: value` lines, such as `extends: default`")
    return document


def _check_size(text: str) -> None:
    """Count the nodes that the document would expand to, without building it."""
    total = 0
    sizes = {}
    unclosed: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, _FAST_LOADER):
        if isinstance(event, yaml.CollectionStartEvent):
            unclosed.append((event.anchor, total))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = unclosed.pop()
            sizes[anchor] = total - before
        total += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(unclosed) > DEEPEST:
            raise ValueError(f"nested deeper than the limit of {DEEPEST}")
        if total > MOST_NODES:
            raise ValueError(f"expands to more than the limit of {MOST_NODES} values")


def _explained(error: Exception, text: str) -> str:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return " ".join(str(error).split())
    number = error.problem_mark.line
    line = "".join(text.split("\n")[number : number + 1])
    return f"line {number + 1}: " + (
        "indented with a tab; YAML needs spaces" if line.startswith("\t") else str(error.problem)
    )
