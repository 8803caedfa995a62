"""`cardiosep listen`: a live stream's rates on the terminal, in files and on a web page."""

import argparse
import json
import signal
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from ..common.constants import NOTICE
from ..live.monitor import NO_AUDIO, Monitor, for_display
from . import UsageError
from .network import add_network, ipv4_address, within
from .options import add_settings, settings_from

RECORDED_FILES = (
    *("input.wav", "heart.wav", "lung.wav", "noise.wav"),
    *("rates.csv", "beats.csv", "summary.json"),
)
HEADER_ONLY_BYTES = 1024
BATCH_S = 0.1  # waking every block for each packet would cost more than the analysis


def add_arguments(parser: argparse.ArgumentParser) -> None:
    stream = add_network(parser, "0.0.0.0")
    stream.add_argument(
        "--format",
        choices=("rtp", "s16le", "s32le"),
        default="rtp",
        help="RTP with L16, or bare PCM (default: %(default)s)",
    )
    stream.add_argument(
        "--sender",
        type=ipv4_address,
        metavar="ADDRESS",
        help="accept only this address (default: the first that sends)",
    )
    stream.add_argument(
        "--reorder",
        type=within(float, 0, 2000),
        default=500,
        metavar="MS",
        help="how long a missing packet is waited for (default: %(default)s)",
    )
    stream.add_argument(
        "--gain",
        type=within(float, 1, 65536),
        default=1,
        help="for s32le: a factor, before it is cut to 16 bits (default: %(default)s)",
    )
    output = parser.add_argument_group("output")
    output.add_argument(
        "--duration",
        type=within(float, 0.01, 1e9),
        metavar="SECONDS",
        help="stop after this much audio (default: at Ctrl-C)",
    )
    output.add_argument("--out", type=Path, metavar="DIR", help="record the audio and results here")
    output.add_argument("--json", action="store_true", help="print a JSON object each second")
    output.add_argument(
        "--web",
        type=_host_and_port,
        metavar="[HOST:]PORT",
        help="serve a live page; to this machine only, unless HOST is given (0.0.0.0: to all)",
    )
    add_settings(parser)


def run(args: argparse.Namespace) -> int:
    # The socket comes first, so that it gathers packets while the rest loads.
    source = _open_source(args)
    _finish_on_signals(source.finish)

    from ..live.console import Console
    from ..live.session import Session
    from ..results.folder import ResultFolder

    if args.method == "clusters":
        args.online = True  # or it would wait for the end of the stream
    settings, console = settings_from(args), Console(args.json)
    session = Session(source, args.rate, settings, console.show)
    with ExitStack() as stack:
        stack.callback(console.end_line)
        trace = _serve_page(args, session.monitor, stack) if args.web else None
        folder = None
        if args.out:
            _require_no_recording(args.out)
            folder = stack.enter_context(ResultFolder(args.out, args.rate, settings))
        console.say(f"Listening on {args.group}:{args.port}. Ctrl-C ends it.\n{NOTICE}")
        session.run(folder, trace)

    packets = session.monitor.summary()["packets"]
    console.say("Packets: " + ", ".join(f"{name} {count}" for name, count in packets.items()))
    if args.out:
        console.say(f"Recorded in {args.out}")
    return 0


def _host_and_port(text: str) -> tuple[str, int]:
    host, _, port = text.rpartition(":")
    if not (port.isdecimal() and int(port) <= 65535):
        raise argparse.ArgumentTypeError(f"must be PORT or HOST:PORT, to 65535, not {text!r}")
    return host.strip("[]") or "127.0.0.1", int(port)


def _open_source(args: argparse.Namespace) -> Any:
    from .. import native

    if args.gain != 1 and args.format != "s32le":
        raise UsageError("--gain is for --format s32le")
    try:
        return native.udp_multicast_source(
            *(args.group, args.port, args.interface, args.format, args.rate),
            sender=args.sender or "",
            reorder_s=args.reorder / 1000,
            s32_gain=args.gain,
            duration_s=args.duration or 0,
            batch_s=BATCH_S,
        )
    except ValueError as error:
        raise UsageError(str(error)) from None
    except RuntimeError as error:
        raise OSError(str(error)) from None


def _finish_on_signals(finish: Callable[[], None]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, lambda *_: finish())


def _serve_page(args: argparse.Namespace, monitor: Monitor, stack: ExitStack) -> Any:
    from ..live.trace import HeartTrace

    try:
        from ..live.web import page_address, serving
    except ModuleNotFoundError as error:
        raise OSError(f"--web needs {error.name}: sudo apt install python3-aiohttp") from None
    host, port = args.web
    trace = HeartTrace(args.rate)
    try:
        port = stack.enter_context(
            serving(host, port, lambda: for_display(monitor.status()), trace)
        )
    except OSError as error:
        raise OSError(
            f"cannot serve the page on {host}:{port} ({error.strerror}); give --web another address"
        ) from None
    print(f"The live page is at {page_address(host, port)}", file=sys.stderr)
    return trace


def _require_no_recording(folder: Path) -> None:
    found = [path for name in RECORDED_FILES if (path := folder / name).exists()]
    # A run in which nothing arrived need not stand in the way of the next try.
    with suppress(OSError, ValueError, LookupError, TypeError):
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        is_empty = all(path.stat().st_size < HEADER_ONLY_BYTES for path in found)
        if is_empty and NO_AUDIO in summary["warnings"]:
            for path in found:
                path.unlink()
            return
    if found:
        raise UsageError(
            f"{folder} already holds a recording ({found[0].name}); choose another --out"
        )
