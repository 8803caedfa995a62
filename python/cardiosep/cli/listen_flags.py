"""The flags of `cardiosep listen`."""

import argparse
from pathlib import Path

from ..common.constants import SHIFT_HZ
from ..live.sound import PLAYABLE
from ..native import earpiece, udp_multicast_source
from ..parameters.declaration import parameter_named, parameters_of
from .arguments import as_declared, within
from .network import add_network
from .options import add_settings

RECEIVER = {each.name: each for each in parameters_of(udp_multicast_source)}
FORMATS = (*RECEIVER["format"].choices, "text")


def add_listen_flags(parser: argparse.ArgumentParser) -> None:
    _add_stream(
        add_network(parser, "0.0.0.0", "the stream's sample rate (default: found from the stream)")
    )
    _add_cable(parser.add_argument_group("in place of the network"))
    _add_output(parser.add_argument_group("output"))
    _add_ward(parser.add_argument_group("many stethoscopes"))
    add_settings(parser)


def _add_stream(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--format",
        choices=FORMATS,
        metavar="NAME",
        help=(
            "rtp, in the encoding that its packets show (the default); bare s16le, s32le or "
            "f32le; RTP in l16, l24, pcmu or pcma only; or text, the default for --serial"
        ),
    )
    group.add_argument(
        "--channels",
        **as_declared(RECEIVER["channels"]),
        metavar="N",
        help="in the stream, which are averaged; rtp finds them itself (default: %(default)s)",
    )
    group.add_argument(
        "--sdp",
        type=Path,
        metavar="FILE",
        help="take the address, port, encoding and rate from this session description",
    )
    group.add_argument(
        "--sender",
        metavar="ADDRESS_OR_NAME",
        help="accept only this address, or stethoscope's name (default: the first that sends)",
    )
    group.add_argument(
        "--reorder",
        **as_declared(RECEIVER["reorder_s"], 1000),
        metavar="MS",
        help="how long a missing packet is waited for (default: %(default)g)",
    )
    group.add_argument(
        "--gain",
        **as_declared(RECEIVER["s32_gain"]),
        help="for s32le: a factor, before it is cut to 16 bits (default: %(default)g)",
    )


def _add_cable(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--device",
        metavar="NAME",
        help=(
            "a sound card or USB stethoscope, as `arecord -L` names it; at 48000 Hz unless --rate "
            "says"
        ),
    )
    group.add_argument("--serial", metavar="PORT", help="a board on a cable, such as /dev/ttyUSB0")
    group.add_argument(
        "--baud",
        type=within(int, 300, 12_000_000),
        default=115200,
        metavar="N",
        help="of that port (default: %(default)s)",
    )


def _add_output(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--duration",
        type=within(float, 0.01, 1e9),
        metavar="SECONDS",
        help="stop after this much audio (default: at Ctrl-C)",
    )
    group.add_argument("--out", type=Path, metavar="DIR", help="record the audio and results here")
    group.add_argument(
        "--report", action="store_true", help="also write report.html there, at the end"
    )
    group.add_argument("--json", action="store_true", help="print a JSON object each second")
    group.add_argument(
        "--web",
        type=_host_and_port,
        metavar="[HOST:]PORT",
        help="serve a live page; to this machine only, unless HOST is given (0.0.0.0: to all)",
    )
    group.add_argument(
        "--key",
        action="store_true",
        help="all of that page needs a random key, which is printed in its link",
    )
    group.add_argument("--play", choices=PLAYABLE, help="play this sound through the sound card")
    group.add_argument(
        "--play-device", default="", metavar="NAME", help="that card, as `aplay -L` names it"
    )
    group.add_argument(
        "--shift",
        **as_declared(parameter_named("shift_hz", earpiece)),
        nargs="?",
        const=SHIFT_HZ,
        metavar="HZ",
        help="play it this much higher, for a small loudspeaker (%(const)s if no number is given)",
    )


def _add_ward(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--all", action="store_true", help="follow every sender on the group or port"
    )
    group.add_argument(
        "--names",
        type=Path,
        metavar="FILE",
        help="a CSV file of the stethoscopes' names or addresses, and their labels",
    )
    group.add_argument(
        "--most",
        type=within(int, 1, 100_000),
        metavar="N",
        help="refuse newcomers past this many (default: 2000)",
    )
    group.add_argument(
        "--close-after",
        type=within(float, 1, 1e6),
        metavar="SECONDS",
        help="let a patient go after this much silence (default: 60)",
    )


def _host_and_port(text: str) -> tuple[str, int]:
    host, _, port = text.rpartition(":")
    if not (port.isdecimal() and int(port) <= 65535):
        raise argparse.ArgumentTypeError(f"must be PORT or HOST:PORT, to 65535, not {text!r}")
    return host.strip("[]") or "127.0.0.1", int(port)
