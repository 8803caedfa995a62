"""The tests' own made-up sounds, which share no code with those that the networks learn from."""

import runpy
from pathlib import Path

_CHEST = runpy.run_path(str(Path(__file__).parents[1] / "python/cardiosep/qa/support/chest.py"))
crackles, train, wheezes = (_CHEST[name] for name in ("crackles", "train", "wheezes"))
