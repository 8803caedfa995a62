"""The `cardiosep` command. Each subcommand's module has `add_arguments` and `run`."""

import argparse
import os
import sys
from collections.abc import Collection, Sequence
from importlib import import_module

from .. import __version__
from ..common.constants import NOTICE
from ..common.memory import out_of_memory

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
    # --jobs has a process a core, and a ward a thread. BLAS's threads would fight them.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")

    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        # Only the command that is asked for is loaded, so that the list of them comes at once.
        parser, commands = build_parser(set(words[:1]))
        args = parser.parse_args(words)
        return args.run(args)
    except UsageError as error:
        commands[args.command].error(str(error))
    except KeyboardInterrupt:
        return 130
    except (OSError, ImportError, MemoryError, RuntimeError, SystemError) as error:
        if (cause := _plain_cause(error)) is None:
            raise
        print(f"cardiosep: {cause}", file=sys.stderr)
        return 1


def build_parser(
    loaded: Collection[str] = COMMANDS,
) -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """The parser, and that of each command."""
    parser = argparse.ArgumentParser(
        prog="cardiosep",
        description="Heart and lung sounds, heart rate and breathing rate from a chest recording.",
        epilog=NOTICE,
    )
    parser.add_argument("--version", action="version", version=f"cardiosep {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, epilog=NOTICE)
        if name in loaded:
            module = import_module(f".{name.replace('-', '_')}", __name__)
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser, commands.choices


def _plain_cause(error: Exception) -> str | None:
    """One line, or None for what can only be a fault of this program."""
    if cause := out_of_memory(error):
        return cause
    if isinstance(error, ImportError):
        return f"{str(error).strip().splitlines()[-1]}. `cardiosep doctor` says how to mend this."
    return str(error) if isinstance(error, OSError) else None
