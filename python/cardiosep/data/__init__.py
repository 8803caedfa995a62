"""The models that ship with the package. training/ rebuilds them."""

from pathlib import Path

GUIDE_WEIGHTS = Path(__file__).with_name("guide.weights")
