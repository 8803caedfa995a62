"""The pages' templates. Whatever goes into one is escaped."""

from functools import cache
from pathlib import Path

import jinja2

from . import charts


@cache
def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(clock=charts.clock, box=f"0 0 {charts.WIDTH} {charts.HEIGHT}")
    return environment.get_template(name)
