"""What the templates of the reports may use."""

from pathlib import Path

import jinja2

from ..common import templates
from ..engine.readings import EACH_SECOND, formatted
from . import charts


def template(name: str | Path) -> jinja2.Template:
    """A name in this folder, or a whole path."""
    page = templates.template(Path(__file__).parent / name)
    page.globals.update(clock=charts.clock, box=f"0 0 {charts.WIDTH} {charts.HEIGHT}")
    page.globals.update(readings=EACH_SECOND, formatted=formatted)
    return page
