"""Fills a template. Every value is escaped, and the page's own policy forbids any outside request or other script."""

import base64
import hashlib
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

TEMPLATES = Path(__file__).with_name("templates")


def rendered(template: str, scripts: tuple[str, ...], **values: object) -> bytes:
    """Return the page, with its style and these scripts inside it."""
    script = "\n".join((TEMPLATES / name).read_text("utf-8") for name in scripts)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    style = (TEMPLATES / "style.css").read_text("utf-8")
    page = (
        _environment().get_template(template).render(values, script=Markup(script), style=Markup(style), policy=policy)
    )
    return page.encode("utf-8", "backslashreplace")


@cache
def _environment() -> Environment:
    return Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
