"""What the templates of the reports may use."""

from datetime import date
from pathlib import Path

import jinja2

from .. import __version__
from ..common import templates
from ..common.constants import NOTICE
from ..engine.readings import formatted
from . import charts


def template(name: str | Path, *other_folders: Path) -> jinja2.Template:
    """A name in this folder, or a whole path."""
    page = templates.template(Path(__file__).parent / name, *other_folders)
    page.environment.globals.update(
        asset=_asset,
        box=f"0 0 {charts.WIDTH} {charts.HEIGHT}",
        clock=charts.clock,
        formatted=formatted,
        notice=NOTICE,
        today=date.today,
        version=__version__,
    )
    return page


def _asset(name: str) -> str:
    """A style sheet or a script, to be written into a page."""
    return (Path(__file__).with_name("assets") / name).read_text(encoding="utf-8")
