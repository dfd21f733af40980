"""A protocol: which tasks are recorded, how often, and in what words they are asked for."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from voicereport.errors import ConfigError
from voicereport.pipeline.config import SHIPPED_FOLDER, shipped
from voicereport.pipeline.validation import convert, require_known, require_mapping
from voicereport.pipeline.yaml_file import read_mapping
from voicereport.settings import between
from voicereport.tasks.table import TABLE

FORMAT = 1
PROTOCOLS_FOLDER = SHIPPED_FOLDER / "protocols"
BASE = "short"  # what a file extends unless it says otherwise
QUIET, CALIBRATION = "quiet", "calibration"  # the two steps that are no task of a visit
LABELS = {QUIET: "the quiet room", CALIBRATION: "calibration"} | {
    task.name: task.label for task in TABLE if task.prompt
}
PROMPTS = {
    QUIET: "Please stay still and silent for a few seconds.",
    CALIBRATION: "Hold a steady tone or vowel for a few seconds, and read the sound level meter meanwhile.",
} | {task.name: task.prompt for task in TABLE if task.prompt}
KEYS = ("format", "extends", "description", "steps", "prompts", "text")
STEP_KEYS = ("task", "takes", "prompt", "text")
MOST_TAKES = 60  # in all, which leaves room among a visit's files for takes that are repeated
Takes = Annotated[int, between(1, 10, "")]


class Step(NamedTuple):
    """One recording that a protocol asks for."""

    task: str
    number: int  # among the takes of its task, from 1
    prompt: str
    text: str  # to be read aloud


def read_protocol(name: str, also: Sequence[str] = ()) -> list[Step]:
    """Return the takes of a shipped protocol or a YAML file, with one more for each task in `also` that it lacks."""
    path = shipped(PROTOCOLS_FOLDER).get(name) or Path(name)
    if not path.suffix and not path.exists():
        require_known(name, shipped(PROTOCOLS_FOLDER), "protocol")
    for task in also:
        require_known(task, LABELS, "task")
    given = read_mapping(path)
    try:
        return _takes_of(_with_base(given, path), also)
    except ConfigError as error:
        raise ConfigError(f"{path}: {error}") from error


def _with_base(given: Mapping[Any, Any], path: Path) -> dict[Any, Any]:
    for key in given:
        require_known(key, KEYS, "key")
    if str(given.get("format", FORMAT)) != str(FORMAT):
        raise ConfigError(f"format {given['format']} is not known; this release reads format {FORMAT}")
    protocols = shipped(PROTOCOLS_FOLDER)
    if path == protocols[BASE]:
        return dict(given)
    base = given.get("extends") or BASE
    require_known(base, protocols, "protocol")
    return _with_base(read_mapping(protocols[base]), protocols[base]) | dict(given)


def _takes_of(given: Mapping[Any, Any], also: Sequence[str]) -> list[Step]:
    if not isinstance(given["steps"], list) or not given["steps"]:
        raise ConfigError("steps needs a list, with a line such as `- task: a` for each")
    prompts = dict(require_mapping(given.get("prompts"), "prompts"))
    for task in prompts:
        require_known(task, LABELS, "task", "prompts.")
    steps = [_checked(step, number) for number, step in enumerate(given["steps"], 1)]
    added = [{"task": task} for task in dict.fromkeys(also) if all(step["task"] != task for step in steps)]
    # A calibration comes first, so that a wrong gain shows before the patient has spoken.
    steps = [step for step in added if step["task"] == CALIBRATION] + steps
    steps += [step for step in added if step["task"] != CALIBRATION]
    takes: list[Step] = []
    counts = Counter[str]()
    for step in steps:
        task = step["task"]
        prompt = _words(step.get("prompt", prompts.get(task, PROMPTS[task])), f"the prompt of {task}")
        text = step.get("text", given.get("text") if task == "speech" else None)
        text = "" if text is None and task != "speech" else _words(text, f"the text of {task}")
        for _ in range(convert(step.get("takes", 1), Takes, f"the takes of {task}")):
            counts[task] += 1
            takes.append(Step(task, counts[task], prompt, text))
    if len(takes) > MOST_TAKES or counts[CALIBRATION] > 1:
        raise ConfigError(f"a protocol may have {MOST_TAKES} takes, and one calibration")
    return takes


def _checked(step: object, number: int) -> dict[Any, Any]:
    """A step may be a task's name alone."""
    own = {"task": step} if isinstance(step, str) else dict(require_mapping(step, f"step {number}"))
    for key in own:
        require_known(key, STEP_KEYS, f"key of step {number},")
    require_known(own.get("task"), LABELS, f"task of step {number},")
    return own


def _words(value: object, what: str) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ConfigError(f"{what} needs some words; put them in quotes if they hold a colon")
    return value.strip()
