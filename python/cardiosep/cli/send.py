"""`cardiosep send`: a recording to the network, as the stethoscope would send it."""

import argparse
import re
import sys
from pathlib import Path

from ..common.constants import ANALYSIS_RATE
from .arguments import add_reading, within
from .network import add_network


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    add_reading(parser)
    stream = add_network(
        parser,
        "the receiver's address",
        f"the stream's sample rate, and that of a file that states none (default: {ANALYSIS_RATE})",
    )
    stream.add_argument(
        "--copies",
        type=within(int, 1, 10_000),
        default=1,
        metavar="N",
        help="play it as N stethoscopes at once, for `listen --all`",
    )
    stream.add_argument(
        "--name",
        type=_name,
        help="the stethoscope's name (default: from this machine's MAC address)",
    )
    stream.add_argument(
        "--speed", type=within(float, 0.1, 1000), default=1, help="a multiple of real time"
    )
    stream.add_argument(
        "--repeat", type=within(int, 1, 100_000), default=1, metavar="N", help="play it N times"
    )
    faults = parser.add_argument_group("faults, as on Wi-Fi")
    for flag, metavar, most, text in (
        ("--loss", "PERCENT", 100, "drop this share of the packets"),
        ("--duplicate", "PERCENT", 100, "send this share twice"),
        ("--jitter", "MS", 10_000, "delay each packet by up to this; over 20, it reorders them"),
        ("--burst", "MS", 10_000, "hold packets back, and send them this far apart"),
    ):
        faults.add_argument(
            flag, type=within(float, 0, most), default=0, metavar=metavar, help=text
        )
    faults.add_argument("--seed", type=int, help="makes the faults repeatable")


def run(args: argparse.Namespace) -> int:
    from contextlib import closing
    from itertools import repeat

    from ..live.faults import FaultyNetwork
    from ..live.naming import name_of_this_machine, with_names
    from ..live.rtp import as_device_audio, packetise
    from ..live.transmit import Transmitter
    from ..recordings import RecordingError, open_recording
    from ..recordings.source import MissingRateError

    stream_rate = args.rate or ANALYSIS_RATE
    try:
        try:
            recording = open_recording(args.file, args.channel, None, args.format)
        except MissingRateError:
            recording = open_recording(args.file, args.channel, args.rate, args.format)
        audio = as_device_audio(recording.read(), recording.sample_rate, stream_rate)
    except RecordingError as error:
        print(f"cardiosep: {args.file}: {error}", file=sys.stderr)
        return 1
    for warning in recording.warnings:
        print(f"warning: {warning}", file=sys.stderr)

    network = FaultyNetwork(
        args.loss / 100, args.duplicate / 100, args.jitter / 1000, args.burst / 1000, args.seed
    )
    packets = network.carry(packetise(repeat(audio, args.repeat), stream_rate, args.copies))
    name = args.name or name_of_this_machine()
    with closing(Transmitter(args.group, args.port, args.interface)) as transmitter:
        seconds = recording.duration_s * args.repeat
        print(f"Sending {seconds:.1f} s to {args.group}:{args.port}, unencrypted.", file=sys.stderr)
        names = (
            f"names are {name}-1 to {name}-{args.copies}" if args.copies > 1 else f"name is {name}"
        )
        print(f"Its {names}", file=sys.stderr)
        transmitter.play(with_names(packets, name, args.copies), args.speed)
    print(f"sent {transmitter.sent}, dropped {network.dropped}, duplicated {network.duplicated}")
    return 0


def _name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z][\w.@-]{0,199}", text, re.ASCII):
        raise argparse.ArgumentTypeError(
            f"must be a letter and then letters, digits or . _ - @, not {text!r}"
        )
    return text
