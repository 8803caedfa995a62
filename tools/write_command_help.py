"""Writes the man page and the shell completions, from the argument parser, under a share folder."""

import argparse
import gzip
import sys
from collections.abc import Iterator
from pathlib import Path

import shtab
from gnuradio.cardiosep import __version__
from gnuradio.cardiosep.cli import build_parser

COMPLETIONS = {
    "bash": "bash-completion/completions/cardiosep",
    "zsh": "zsh/vendor-completions/_cardiosep",
}
PATHS = {
    "FILE": shtab.FILE,
    "FILE_OR_FOLDER": shtab.FILE,
    "PORT": shtab.FILE,
    "DIR": shtab.DIRECTORY,
}


def roff(text: str | None) -> str:
    return "\\&" + " ".join((text or "").split()).replace("\\", "\\e").replace("-", "\\-")


def command_section(name: str, command: argparse.ArgumentParser) -> Iterator[str]:
    yield from (f".SH {roff(name.upper())}", roff(command.description), ".PP")
    yield roff(command.format_usage().removeprefix("usage:"))
    formatter = command._get_formatter()
    for group in command._action_groups:
        actions = [action for action in group._group_actions if action.dest != "help"]
        if actions:
            yield f".SS {roff(group.title)}"
        for action in actions:
            yield from (".TP", f".B {roff(formatter._format_action_invocation(action))}")
            yield roff(action.help and formatter._expand_help(action))


def man_page(
    parser: argparse.ArgumentParser, commands: dict[str, argparse.ArgumentParser]
) -> Iterator[str]:
    yield from (f'.TH CARDIOSEP 1 "" "gr-cardiosep {__version__}"', ".ad l", ".nh", ".SH NAME")
    yield "cardiosep \\- heart and lung sounds, and their rates, from a chest recording"
    yield from (".SH SYNOPSIS", ".B cardiosep", "COMMAND [OPTION...]", ".SH DESCRIPTION")
    yield from (roff(parser.description), roff(parser.epilog))
    for name, command in commands.items():
        yield from command_section(name, command)
    yield from (".SH SEE ALSO", roff("The manual is in /usr/share/doc/gr-cardiosep."))


def write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def main(share: Path) -> None:
    parser, commands = build_parser()
    page = "\n".join(man_page(parser, commands)) + "\n"
    write(share / "man/man1/cardiosep.1.gz", gzip.compress(page.encode(), mtime=0))
    for command in commands.values():
        for action in command._actions:
            if action.metavar in PATHS:
                vars(action)["complete"] = PATHS[str(action.metavar)]
    for shell, path in COMPLETIONS.items():
        write(share / path, shtab.complete(parser, shell).encode())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
