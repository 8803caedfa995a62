"""Picks the reader for a text file by its first lines."""

from itertools import chain, islice
from pathlib import Path

from ..named_signals import Contents
from .biopac import is_biopac, read_biopac
from .labchart import is_labchart, read_labchart
from .lines import lines_of
from .opensignals import is_opensignals, read_opensignals
from .table import read_table
from .teleplot import is_teleplot, read_teleplot

JUDGED_LINES = 1000
DIALECTS = (
    (is_labchart, read_labchart),
    (is_biopac, read_biopac),
    (is_opensignals, read_opensignals),
    (is_teleplot, read_teleplot),
)


def read_text(path: Path) -> Contents:
    lines = lines_of(path)
    start = list(islice(lines, JUDGED_LINES))
    read = next((read for is_it, read in DIALECTS if is_it(start)), read_table)
    return read(chain(start, lines))
