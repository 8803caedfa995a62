import os
import signal
from pathlib import Path

import pytest

# As in the command: BLAS's threads would only spin against the blocks'.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

ROOT = Path(__file__).resolve().parents[3]
TIMEOUT_S = float(os.environ.get("PYTEST_TIMEOUT", 600))


def pytest_collection_modifyitems(config, items):
    if config.pluginmanager.hasplugin("timeout"):  # a stalled flowgraph must fail, not hang
        for item in items:
            item.add_marker(pytest.mark.timeout(TIMEOUT_S, method="thread"))


@pytest.fixture(scope="session")
def root():
    """The source tree."""
    return ROOT


@pytest.fixture(scope="session")
def corpus():
    """The folder of labelled recordings."""
    folder = Path(os.environ.get("CARDIOSEP_CORPUS", ROOT.parent / "shared" / "corpus"))
    if not (folder / "index.csv").exists():
        pytest.skip(f"no labelled recordings in {folder}; CARDIOSEP_CORPUS names another folder")
    return folder
