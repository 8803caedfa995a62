"""`cardiosep listen`: live rates on the terminal, in files and on a web page, and live sound."""

import argparse
import json
import math
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..common.constants import NOTICE
from ..common.text import printable
from ..engine.readings import notices_of
from ..live.inputs import Input
from ..live.inputs.network import BARE_FORMATS, NetworkInput, Stream
from ..live.monitor import NO_AUDIO
from ..live.outlets import Outlet, outlets
from ..results.folder import result_files_in
from . import UsageError
from .listen_flags import add_listen_flags as add_arguments
from .options import settings_from

__all__ = ["add_arguments", "run"]

HEADER_ONLY_BYTES = 1024
TEND_S = 0.1
READER_S = 1  # how long the last lines wait for a reader, unless they are the only result
# Each flag, and one that it means nothing without, or cannot go with.
NEEDS = {
    "key": "web",
    "report": "out",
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


@dataclass(frozen=True)
class _Run:
    """What both kinds of listening share."""

    args: argparse.Namespace
    stack: ExitStack
    stopping: threading.Event
    output: Outlet
    errors: Outlet

    def say(self, text: str) -> None:
        self.errors.write(text + "\n")

    def is_unwanted(self, has_audio: bool) -> bool:
        """Nobody reads any more, as behind `head`. That ends no recording that has begun."""
        if self.args.out:
            return isinstance(self.output.error, BrokenPipeError) and not has_audio
        return self.output.error is not None


def run(args: argparse.Namespace) -> int:
    _check_flags(args)
    stopping, signalled = threading.Event(), threading.Event()

    def patience_s() -> float:
        return READER_S if args.out or signalled.is_set() else math.inf

    _on_signals(stopping, signalled)
    with ExitStack() as stack:
        shared = _Run(args, stack, stopping, *stack.enter_context(outlets(patience_s)))
        return (_follow_all if args.all else _follow_one)(shared)


def _follow_one(shared: _Run) -> int:
    from ..live.console import Console
    from ..live.patient import Patient
    from ..live.recorder import Recorder
    from ..live.session import Session

    args, stack = shared.args, shared.stack
    # The input comes first, so that it gathers audio while the rest loads.
    source = _open_input(args)
    stack.callback(source.finish)
    settings = settings_from(args, live=True)
    console = Console(args.json, shared.output, shared.errors)
    stack.callback(console.end_line)
    recorder = Recorder(args.out) if args.out else None
    patient = Patient(settings, source.take(0).stats, source.counts_loss, recorder, bool(args.web))
    # A second stream at the chosen address is still worth a word.
    patient.monitor.sender_was_chosen = bool(args.sender) and not args.sender[0].isdigit()
    if args.serial or args.device:
        patient.monitor.advice = (
            f"Nothing arrives from {source.name}."
            + " Check --baud and --format." * bool(args.serial)
        )
    if args.web:
        console.say(_serve(args, stack, lambda routes, access: routes.one_patient(patient, access)))
    if args.play:
        _play(args, stack, patient.sound, settings)
    if args.out:
        _require_no_recording(args.out)
        _make_writable(args.out)
    opening = f"Listening on {printable(source.name)}. Ctrl-C ends it."
    console.say("\n".join([opening, *notices_of(patient.monitor.readings), NOTICE]))

    def show(status: dict[str, Any]) -> bool:
        console.show(status)
        return not shared.is_unwanted(has_audio="sender" in patient.stats)

    Session(source, patient, show, args.duration, shared.stopping).run()

    if (
        source.ended
        and not shared.stopping.is_set()
        and patient.stats["time_s"] < (args.duration or math.inf)
    ):
        console.say(f"{printable(source.ended)}.")
    if isinstance(source, NetworkInput):
        console.say(_packet_line(patient.monitor.summary()["packets"]))
    if args.out:
        console.say(f"Recorded in {args.out}" if patient.length else NO_AUDIO)
    if args.report and patient.length:
        _write_reports([args.out], console.say)
    return int(patient.failure is not None)


def _follow_all(shared: _Run) -> int:
    from ..live.ward.names import read_names
    from ..live.ward.table import WardConsole
    from ..live.ward.ward import Rules, Ward

    args, stack = shared.args, shared.stack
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
    notes = [
        f"Listening on {stream.group}:{stream.port}. Ctrl-C ends it.",
        *notices_of(ward.readings),
        NOTICE,
    ]
    if args.web:
        notes.insert(0, _serve(args, stack, lambda routes, access: routes.whole_ward(ward, access)))
    console = WardConsole(ward, args.json, notes, shared.output, shared.errors)
    shared.say("\n".join(notes))
    try:
        while not (
            shared.stopping.is_set() or ward.is_complete or shared.is_unwanted(ward.has_had_audio)
        ):
            console.show()
            ward.tend()
            time.sleep(TEND_S)
    finally:
        ward.close()
    console.show()
    shared.say(
        f"Patients: {ward.admitted}. "
        f"{_packet_line({**ward.packets, 'ignored': reception.ignored()})}"
    )
    if args.report:
        signal.signal(signal.SIGINT, signal.default_int_handler)  # there may be very many
        _write_reports(ward.folders, shared.say)
    return int(ward.failures > 0)


def _write_reports(folders: list[Path], say: Callable[[str], None]) -> None:
    from ..report import write_report

    for folder in folders:
        say(f"Report: {printable(write_report(folder, folder.resolve().name))}")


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


def _on_signals(*events: threading.Event) -> None:
    def note(*_: object) -> None:
        for event in events:
            event.set()

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, note)


def _serve(
    args: argparse.Namespace, stack: ExitStack, application: Callable[[Any, Any], Any]
) -> str:
    """Returns the lines with its link."""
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
    return access.links(port)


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
