"""index.html, which is all that a computer needs, and what lets a phone install it."""

import base64
import gzip
import hashlib
import json
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from ..common.constants import HIGHEST_RATE, LOWEST_RATE, NOTICE, SHIFT_HZ
from ..engine.readings import EACH_SECOND
from ..recordings.recording import FULL_RATE, NARROW
from ..recordings.source import CUT_SHORT, MAX_CHANNELS, NEVER_CLOSED
from ..report.page import DRAWING, frequency_ticks
from ..report.templates import template
from .advice import ADVICE

HERE = Path(__file__).parent
SHARED = (HERE.parent / "report", HERE.parent / "live" / "web")
LONGEST_MINUTES, LARGEST_MB = 15, 400  # what a phone's browser has memory for
ICON_SIZES = (192, 512)
COLOUR = "#c62843"

SETTINGS = {
    "longestMinutes": LONGEST_MINUTES,
    "largestMb": LARGEST_MB,
    "rates": (LOWEST_RATE, HIGHEST_RATE),
    "mostChannels": MAX_CHANNELS,
    "shiftHz": SHIFT_HZ,
    "cutShort": CUT_SHORT,
    "neverClosed": NEVER_CLOSED,
    "fullRate": FULL_RATE,
    "narrow": NARROW,
}


def write_site(engine: Path, out: Path) -> Path:
    out.mkdir(parents=True, exist_ok=True)
    lead, *others = EACH_SECOND
    page = template(HERE / "index.html", *SHARED).render(
        lead=lead,
        others=others,
        settings=SETTINGS,
        advice=ADVICE,
        drawing_settings=DRAWING,
        frequency_ticks=frequency_ticks(),
        colour=COLOUR,
        worker=_text_of(engine / "engine.js") + _text_of(HERE / "assets" / "worker.js"),
        worklet=_text_of(HERE / "assets" / "worklet.js"),
        wasm=base64.b64encode(
            gzip.compress((engine / "engine.wasm").read_bytes(), mtime=0)
        ).decode(),
    )
    (out / "index.html").write_text(page, encoding="utf-8")
    icons = {f"icon-{size}.png": size for size in ICON_SIZES}
    for name, size in icons.items():
        _icon().resize((size, size), Image.LANCZOS).save(out / name)
    (out / "manifest.json").write_text(json.dumps(_manifest(icons), indent=2))
    # A browser fetches the files again only when this script has changed.
    kept = {
        "VERSION": hashlib.sha256(page.encode()).hexdigest()[:16],
        "FILES": ["index.html", "manifest.json", *icons],
    }
    constants = "".join(f"const {name} = {json.dumps(value)};\n" for name, value in kept.items())
    (out / "offline.js").write_text(constants + _text_of(HERE / "assets" / "offline.js"))
    return out / "index.html"


def _text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8") + "\n"


def _manifest(icons: dict[str, int]) -> dict[str, object]:
    return {
        "name": "Cardiosep",
        "description": f"Heart and lung sounds, heart rate and breathing rate. {NOTICE}",
        "start_url": "index.html",
        "display": "standalone",
        "theme_color": COLOUR,
        "background_color": "#f4f6f9",
        "icons": [
            {"src": name, "sizes": f"{size}x{size}", "type": "image/png"}
            for name, size in icons.items()
        ],
    }


def _icon() -> Image.Image:
    """A lub and a dub."""
    size = 1024
    times = np.linspace(0.16, 0.84, 600)
    swell = sum(
        height * np.exp(-(((times - at) / 0.075) ** 2))
        for at, height in ((0.36, 0.26), (0.66, 0.17))
    )
    heights = 0.5 + swell * np.sin(2 * np.pi * 11 * times)
    icon = Image.new("RGB", (size, size), COLOUR)
    ImageDraw.Draw(icon).line((size * np.c_[times, heights]).ravel().tolist(), "white", 24, "curve")
    return icon
