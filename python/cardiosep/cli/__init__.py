"""The `cardiosep` command. Each subcommand's module has `add_arguments` and `run`."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from .. import __version__
from ..common.constants import NOTICE

COMMANDS = {
    "analyze": "separate recordings, and find their heart rate, beats and breathing rate",
    "listen": "follow a wireless stethoscope: live rates, a recording, a page for a phone",
    "send": "play a recording to the network as the stethoscope would",
    "demo": "analyse a simulated patient",
    "doctor": "check the installation, and say how to mend it",
    "learn-dictionary": "learn heart spectra from your recordings, for --method clusters",
}


class UsageError(Exception):
    """A wrong call that the parser could not see. The exit status is 2."""


def main(arguments: Sequence[str] | None = None) -> int:
    # GNU Radio has a thread a block and --jobs a process a core. BLAS's threads would fight them.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")

    parser = argparse.ArgumentParser(
        prog="cardiosep",
        description="Heart and lung sounds, heart rate and breathing rate from a chest recording.",
        epilog=NOTICE,
    )
    parser.add_argument("--version", action="version", version=f"cardiosep {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        module = import_module(f".{name.replace('-', '_')}", __name__)
        command = commands.add_parser(name, help=summary, description=summary, epilog=NOTICE)
        module.add_arguments(command)
        command.set_defaults(run=module.run)

    args = parser.parse_args(arguments)
    try:
        return args.run(args)
    except UsageError as error:
        commands.choices[args.command].error(str(error))
    except OSError as error:
        print(f"cardiosep: {error}", file=sys.stderr)
        return 1
    except ImportError as error:
        print(f"cardiosep: {error}. `cardiosep doctor` says how to mend this.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
