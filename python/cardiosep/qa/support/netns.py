"""Private networks for tests: whatever joins or sends to a multicast group runs in one."""

import functools
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[4]
WRAPPER = str(ROOT / "tools" / "in-namespace")


@functools.cache
def _obstacle():
    probe = subprocess.run([WRAPPER, "true"], capture_output=True, text=True, check=False)
    return (probe.stderr.strip() or "unshare failed") if probe.returncode else None


def in_namespace(command):
    """`command`, changed to run on a network of its own. Skips the test where none can be made."""
    if _obstacle():
        pytest.skip(f"cannot make a network namespace: {_obstacle()}")
    return [WRAPPER, *map(str, command)]


def isolated(test):
    """Decorates a test so that it runs, with all it starts, in a new pytest on its own network."""
    if os.environ.get("CARDIOSEP_IN_NAMESPACE"):
        return test

    @functools.wraps(test)
    def rerun(*_args, **_fixtures):
        name = os.environ["PYTEST_CURRENT_TEST"].split("::", 1)[1].removesuffix(" (call)")
        node = f"{sys.modules[test.__module__].__file__}::{name}"
        command = [sys.executable, "-m", "pytest", "-q", "-rfEs", "-p", "no:cacheprovider", node]
        done = subprocess.run(
            in_namespace(command), capture_output=True, text=True, timeout=600, check=False
        )
        if done.returncode:
            pytest.fail(done.stdout + done.stderr, pytrace=False)
        for line in done.stdout.splitlines():
            if line.startswith("SKIPPED"):
                pytest.skip(line.split(": ", 1)[-1])

    return rerun
