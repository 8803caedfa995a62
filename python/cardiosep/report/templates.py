"""The pages' templates. Whatever goes into one is escaped."""

from functools import cache
from pathlib import Path

import jinja2

from . import charts


@cache
def template(name: str | Path) -> jinja2.Template:
    """A name in this folder, or a whole path."""
    path = Path(__file__).parent / name
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(path.parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(clock=charts.clock, box=f"0 0 {charts.WIDTH} {charts.HEIGHT}")
    return environment.get_template(path.name)
