"""Makes this installation's blocks visible to GNU Radio Companion, and runnable from it."""

import site
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parents[1]


def grc_config() -> Any:
    """GRC's folders moved during 3.10, so GRC is asked for them."""
    from gnuradio import gr
    from gnuradio.grc.core.Config import Config

    return Config(version=gr.version(), prefs=gr.prefs())


def register() -> None:
    """Copy the block files to GRC's folder, and put the package on the system Python's path."""
    folder = Path(grc_config().hier_block_lib_dir)
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("cardiosep_*.block.yml"):
        if "category: '[Cardiosep]'" in old.read_text(encoding="utf-8"):  # not the user's own
            old.unlink()
    for block in (PACKAGE / "grc").glob("*.block.yml"):
        (folder / block.name).write_bytes(block.read_bytes())

    # A folder with nothing but this package: the venv's other packages stay its own.
    user_site = Path(site.getusersitepackages())
    link = user_site / "gr-cardiosep" / "gnuradio" / "cardiosep"
    link.parent.mkdir(parents=True, exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(PACKAGE)
    (user_site / "gr-cardiosep.pth").write_text("gr-cardiosep\n", encoding="utf-8")


if __name__ == "__main__":
    try:
        register()
    except OSError as error:
        print(f"The blocks were not added to GNU Radio Companion: {error}")
