"""`cardiosep listen`: live rates on the terminal, in files and on a web page, and live sound."""

import argparse
import json
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from ..common.constants import NOTICE
from ..common.text import printable
from ..live.inputs import Input
from ..live.inputs.network import BARE_FORMATS, NetworkInput, Stream
from ..live.monitor import NO_AUDIO
from ..results.folder import result_files_in
from . import UsageError
from .listen_flags import add_listen_flags as add_arguments
from .options import settings_from

__all__ = ["add_arguments", "run"]

HEADER_ONLY_BYTES = 1024
TEND_S = 0.1
# Each flag, and one that it means nothing without, or cannot go with.
NEEDS = {
    "key": "web",
    "shift": "play",
    "play_device": "play",
    "names": "all",
    "most": "all",
    "close_after": "all",
}
EXCLUDES = {
    "device": ("serial", "sdp", "all", "format"),
    "serial": ("sdp", "all"),
    "play": ("all",),
    "sdp": ("format", "rate"),
}


def run(args: argparse.Namespace) -> int:
    _check_flags(args)
    stopping = threading.Event()
    _on_signals(stopping.set)
    with ExitStack() as stack:
        return (_follow_all if args.all else _follow_one)(args, stack, stopping)


def _follow_one(args: argparse.Namespace, stack: ExitStack, stopping: threading.Event) -> int:
    from ..live.console import Console
    from ..live.patient import Patient
    from ..live.session import Session

    # The input comes first, so that it gathers audio while the rest loads.
    source = _open_input(args)
    stack.callback(source.finish)
    settings, console = settings_from(args, live=True), Console(args.json)
    stack.callback(console.end_line)
    patient = Patient(settings, source.take(0).stats, source.counts_loss, args.out, bool(args.web))
    if args.serial or args.device:
        patient.monitor.advice = (
            f"Nothing arrives from {source.name}."
            + " Check --baud and --format." * bool(args.serial)
        )
    if args.web:
        _serve(args, stack, lambda routes, access: routes.one_patient(patient, access))
    if args.play:
        _play(args, stack, patient.sound, settings)
    if args.out:
        _require_no_recording(args.out)
        _make_writable(args.out)
    console.say(f"Listening on {printable(source.name)}. Ctrl-C ends it.\n{NOTICE}")
    Session(source, patient, console.show, args.duration, stopping).run()

    if (
        source.ended
        and not stopping.is_set()
        and patient.stats["time_s"] < (args.duration or float("inf"))
    ):
        console.say(f"{printable(source.ended)}.")
    if isinstance(source, NetworkInput):
        console.say(_packet_line(patient.monitor.summary()["packets"]))
    if args.out:
        console.say(f"Recorded in {args.out}")
    return 0


def _follow_all(args: argparse.Namespace, stack: ExitStack, stopping: threading.Event) -> int:
    from ..live.ward.names import read_names
    from ..live.ward.table import WardConsole
    from ..live.ward.ward import Rules, Ward

    stream = _stream(args)
    reception = _or_usage_error(lambda: stream.open(everyone=True))
    stack.callback(reception.finish)
    names = _or_usage_error(lambda: read_names(args.names), args.names) if args.names else {}
    if args.out:
        _make_writable(args.out)
    rules = Rules(
        args.most or Rules.most,
        args.close_after or Rules.close_after_s,
        args.duration,
        args.out,
        names,
        stream.format not in BARE_FORMATS,
        bool(args.web),
    )
    ward = Ward(reception, settings_from(args, live=True), rules)
    console = WardConsole(ward, args.json)
    if args.web:
        _serve(args, stack, lambda routes, access: routes.whole_ward(ward, access))
    print(
        f"Listening on {stream.group}:{stream.port}. Ctrl-C ends it.\n{NOTICE}",
        file=sys.stderr,
        flush=True,
    )
    try:
        while not (stopping.is_set() or ward.is_complete) and console.show():
            ward.tend()
            time.sleep(TEND_S)
    finally:
        ward.close()
    console.show()
    print(
        f"Patients: {ward.admitted}. "
        f"{_packet_line({**ward.packets, 'ignored': reception.ignored()})}",
        file=sys.stderr,
    )
    return 1 if ward.failed_recordings else 0


def _packet_line(packets: dict[str, Any]) -> str:
    counts = (f"{name} {'unknown' if count is None else count}" for name, count in packets.items())
    return "Packets: " + ", ".join(counts)


def _check_flags(args: argparse.Namespace) -> None:
    def flag(name: str) -> str:
        return "--" + name.replace("_", "-")

    for name, needed in NEEDS.items():
        if getattr(args, name) and not getattr(args, needed):
            raise UsageError(f"{flag(name)} is for {flag(needed)}")
    for name, others in EXCLUDES.items():
        for other in others:
            if getattr(args, name) and getattr(args, other):
                raise UsageError(f"{flag(name)} cannot go with {flag(other)}")
    if args.gain != 1 and (args.format != "s32le" or args.serial):
        raise UsageError("--gain is for --format s32le, from the network")
    if args.serial and (args.format not in (None, "text", *BARE_FORMATS) or args.channels > 1):
        raise UsageError(f"--serial takes one channel, as text or {', '.join(BARE_FORMATS)}")
    if args.format == "text" and not args.serial:
        raise UsageError("--format text is for --serial")


def _or_usage_error(make: Callable[[], Any], path: Path | None = None) -> Any:
    try:
        return make()
    except ValueError as error:
        raise UsageError(printable(f"{path}: {error}" if path else error)) from None


def _stream(args: argparse.Namespace) -> Stream:
    stream = Stream(
        args.group,
        args.port,
        args.interface,
        args.format or "rtp",
        args.channels,
        args.rate or 0,
        args.sender or "",
        args.reorder / 1000,
        args.gain,
        args.duration or 0,
    )
    if args.sdp:
        from ..live.inputs.sdp import read_sdp

        stream = stream._replace(**_or_usage_error(lambda: read_sdp(args.sdp), args.sdp))
    return stream


def _open_input(args: argparse.Namespace) -> Input:
    if args.serial:
        from ..live.inputs.serial_port import SerialInput

        return SerialInput(args.serial, args.baud, args.format or "text", args.rate)
    if args.device:
        from ..live.inputs.sound_card import SoundCardInput

        return SoundCardInput(args.device, args.rate)
    return _or_usage_error(lambda: NetworkInput(_stream(args)))


def _on_signals(stop: Callable[[], None]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, lambda *_: stop())


def _serve(
    args: argparse.Namespace, stack: ExitStack, application: Callable[[Any, Any], Any]
) -> None:
    try:
        from ..live.web import routes
        from ..live.web.access import OPEN_ROUTES, Access
        from ..live.web.server import serving
    except ModuleNotFoundError as error:
        raise OSError(f"--web needs {error.name}: sudo apt install python3-aiohttp") from None
    host, port = args.web
    access = Access(host, args.key, () if args.all else OPEN_ROUTES)
    try:
        port = stack.enter_context(serving(host, port, application(routes, access)))
    except OSError as error:
        raise OSError(
            f"cannot serve the page on {host}:{port} ({error.strerror}); give --web another address"
        ) from None
    print(access.links(port), file=sys.stderr)


def _play(args: argparse.Namespace, stack: ExitStack, sound: Any, settings: Any) -> None:
    from ..engine import Engine
    from ..live.speaker import playing

    if args.play == "noise" and "noise" not in Engine(settings=settings).parts:
        raise UsageError("--play noise needs --noise")
    stack.enter_context(playing(sound, args.play, args.shift, args.play_device))


def _make_writable(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        raise PermissionError(f"cannot write into {printable(folder)}")


def _require_no_recording(folder: Path) -> None:
    found = result_files_in(folder)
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
