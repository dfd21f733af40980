"""From what a user typed to typed values, with errors that name the key and what would work."""

from collections.abc import Collection, Mapping
from typing import Any, Literal, get_args, get_origin

import msgspec

from voicereport.errors import ConfigError
from voicereport.settings import S, Settings


def require_known(name: object, known: Collection[str], what: str, prefix: str = "") -> None:
    if isinstance(name, str) and name in known:
        return
    import difflib

    close = difflib.get_close_matches(str(name), list(known), 1)
    hint = f"did you mean {prefix}{close[0]}? " if close else ""
    raise ConfigError(f"unknown {what} {prefix}{_brief(name)}; {hint}choose from {', '.join(known)}")


def require_mapping(value: object, key: str) -> Mapping[Any, Any]:
    if value is not None and not isinstance(value, Mapping):
        raise ConfigError(f"{key} needs indented `key: value` lines under it, not {_brief(value)}")
    return value or {}


def field_types(kind: type[Settings]) -> dict[str, Any]:
    return {name: kind.__annotations__[name] for name in kind.__struct_fields__}


def convert(value: object, annotation: Any, key: str) -> Any:
    try:
        return msgspec.convert(_plain_number(value), annotation, strict=False)
    except (msgspec.ValidationError, TypeError, OverflowError) as error:
        raise ConfigError(f"{key} cannot be {_brief(value)}; use {allowed(annotation)}") from error


def build(kind: type[S], given: Mapping[Any, Any]) -> S:
    types = field_types(kind)
    for name in given:
        require_known(name, types, "setting", f"{kind.section}.")
    try:
        return kind(**{name: convert(value, types[name], f"{kind.section}.{name}") for name, value in given.items()})
    except ValueError as error:
        raise ConfigError(str(error)) from error


def allowed(annotation: Any) -> str:
    """Describe in words the values that a setting takes."""
    kind, meta = get_args(annotation)
    if get_origin(kind) is Literal:
        return "one of " + ", ".join(get_args(kind))
    if kind is bool:
        return "true or false"
    if meta.ge is None:
        return str(meta.extra["allowed"])
    return f"a {'whole ' if kind is int else ''}number from {meta.ge:g} to {meta.le:g}"


def meaning(annotation: Any) -> str:
    return str(get_args(annotation)[1].description)


def _plain_number(value: object) -> object:
    """msgspec takes numbers as JSON spells them; people also write .5, +2 and 075."""
    if isinstance(value, str) and value.strip()[:1] in set("+-.0123456789"):
        try:
            return str(int(value)) if value.strip().lstrip("+-").isdigit() else repr(float(value))
        except ValueError:
            pass
    return value.item() if hasattr(value, "item") else value


def _brief(value: object) -> str:
    text = "empty" if value is None or value == "" else str(value)
    return text if len(text) <= 60 else text[:57] + "..."
