"""The pages' templates. Whatever goes into one is escaped."""

from functools import cache
from pathlib import Path

import jinja2


@cache
def template(path: Path, *other_folders: Path) -> jinja2.Template:
    """It may include what is beside it, or in the other folders."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([path.parent, *other_folders]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(path.name)
