"""What a live stream's readings and counters mean at this moment."""

import time
from collections import deque
from collections.abc import Callable
from typing import Any

from ..engine.readings import LEAD, Reading, asked_for, found_in
from ..native import kernels
from .advice import KEEPS_RESTARTING, NOTHING_ARRIVES, PATIENCE_S, of_break, while_waiting

Message = dict[str, Any]
Status = dict[str, Any]

COUNTERS = ("received", "lost", "late", "duplicate", "invalid", "foreign", "restarts")
NO_AUDIO = "No audio arrived."
WRONG_RATE = kernels.reasons["wrong_sample_rate"]
UNKNOWN_RATE = kernels.reasons["unknown_sample_rate"]
LOST_AFTER_S = 2.0
STALE_AFTER_S = 3.0
LAGGING_AFTER_S = 5.0
LOSS_WINDOW_S = 10
SAMPLE_RATE_TOLERANCE = 0.05
BREAK_SHOWN_S = 30
SEVERAL_PACKETS = 60  # fewer are strays, or a restart that is not yet believed


class Monitor:
    """`stats` gives the source's counters as of now. `status` may be called from any thread."""

    def __init__(
        self,
        stats: Callable[[], Message],
        sample_rate: float | None = None,
        clock: Callable[[], float] = time.monotonic,
        counts_loss: bool = True,
    ) -> None:
        self._stats, self.sample_rate, self._clock = stats, sample_rate, clock
        self._counts_loss = counts_loss
        self.readings = asked_for(describe=False)
        self.advice = NOTHING_ARRIVES
        self.sender_was_chosen = False
        self.latency_s = 0.0  # the method's: some give their readings late, and in batches
        self._started_s = clock()
        self._readings: dict[str, Message] = {}
        self._losses = deque([(0.0, 0.0)])  # (time_s, lost_s), back to the window's start
        self.troubles: list[str] = []  # those that last, such as a full disk
        self._stretch_start_s = 0.0
        # By cause: when the latest break ended, and its warning. Replaced whole, for other threads.
        self._breaks: dict[str, tuple[float, str]] = {}
        self._kept_restarting = False

    def note_break(self, start_s: float, end_s: float, cause: str) -> None:
        warning = of_break(cause, start_s, self._stretch_start_s)
        earlier = {} if cause == "comeback" else self._breaks  # what seemed a restart was none
        self._breaks = earlier | {cause: (end_s, warning)}
        self._stretch_start_s = end_s

    def add(self, reading: Message) -> bool:
        """Take a reading that comes each second. False if it is from before the last outage."""
        stats = self._stats()
        self._readings[reading["kind"]] = {**reading, "taken_s": self._clock()}
        self._losses.append((stats["time_s"], stats["lost_s"]))
        while len(self._losses) > 1 and self._losses[1][0] <= stats["time_s"] - LOSS_WINDOW_S:
            self._losses.popleft()
        return reading["time_s"] > stats["resumed_s"]

    def status(self) -> Status:
        stats = self._stats()
        if "sender" not in stats:
            state, excuse = "waiting", "no audio has arrived"
        elif stats["silent_s"] > LOST_AFTER_S:
            state, excuse = "lost", "signal lost"
        else:
            state, excuse = "live", "measuring" if self.sample_rate else "finding the sample rate"
        current = {
            each.kind: self._current(each.kind, stats) if state == "live" else {}
            for each in self.readings
        }
        heart = current[LEAD.kind]
        since_s, lost_before_s = self._losses[0]
        loss = (stats["lost_s"] - lost_before_s) / max(stats["time_s"] - since_s, 1e-9)
        return {
            "state": state,
            "time_s": round((heart or stats)["time_s"], 2),
            LEAD.figure: _rounded(LEAD, heart),
            "confidence": round(heart.get("confidence", 0.0), 2),
            "reason": heart.get("reason") if heart else excuse,
            **{
                key: value
                for each in self.readings[1:]
                for key, value in _entries(each, current[each.kind], excuse).items()
            },
            "loss_percent": round(100 * max(loss, 0.0), 1) if self._counts_loss else None,
            "packets": self._counters(stats),
            "sender": stats.get("sender"),
            "name": stats.get("name"),
            "wrong_sample_rate_hz": self._wrong_sample_rate(stats),
            "warnings": self._waiting_advice(stats)
            + self._warnings(stats, heart)
            + self._of_breaks(stats),
        }

    def summary(self) -> dict[str, Any]:
        """What the stream adds to summary.json."""
        stats = self._stats()
        warnings = self._warnings(stats, {}) if "sender" in stats else [NO_AUDIO]
        self._kept_restarting |= "keeps_restarting" in stats
        warnings += [KEEPS_RESTARTING] * self._kept_restarting
        warnings += [text for cause, (_, text) in self._breaks.items() if cause == "comeback"]
        if stats["lost_s"] > 0.01 * stats["time_s"]:
            warnings.append(f"{stats['lost_s']:.1f} s of audio were lost, and are silent.")
        return {"warnings": warnings, "packets": self._counters(stats)}

    def doubt(self) -> str | None:
        """Why no rate can be trusted, if the audio may not be at the rate that it is taken for."""
        stats = self._stats()
        if stats.get("sample_rate_is_unsure"):
            return UNKNOWN_RATE
        return WRONG_RATE if self._wrong_sample_rate(stats) else None

    def _counters(self, stats: Message) -> Message:
        counters = {name: stats[name] for name in COUNTERS}
        return counters if self._counts_loss else {**counters, "lost": None}

    def _current(self, kind: str, stats: Message) -> Message:
        reading = self._readings.get(kind)
        if not reading or reading["time_s"] <= stats["resumed_s"]:
            return {}
        age_s = self._clock() - reading["taken_s"]
        return reading if age_s < STALE_AFTER_S + self.latency_s else {}

    def _wrong_sample_rate(self, stats: Message) -> int | None:
        measured = stats.get("measured_sample_rate")
        if not (measured and self.sample_rate):
            return None
        is_wrong = abs(measured / self.sample_rate - 1) > SAMPLE_RATE_TOLERANCE
        return int(max(round(measured, -2), 100)) if is_wrong else None

    def _waiting_advice(self, stats: Message) -> list[str]:
        if "sender" in stats or self._clock() - self._started_s < PATIENCE_S:
            return []
        return [while_waiting(stats, self.advice)]

    def _of_breaks(self, stats: Message) -> list[str]:
        if "keeps_restarting" in stats:
            return [KEEPS_RESTARTING]
        since_s = stats["time_s"] - BREAK_SHOWN_S
        return [warning for end_s, warning in self._breaks.values() if end_s > since_s]

    def _warnings(self, stats: Message, heart: Message) -> list[str]:
        warnings = [*self.troubles]
        if "sender" in stats and "fault" in stats:
            warnings.append(stats["fault"])
        if stats.get("sample_rate_is_unsure"):
            warnings.append(
                "The stream's sample rate cannot be told from its packets: it was too short or "
                "too uneven, is played at another speed, or is not a usual one. "
                f"So there are no rates, and the {self.sample_rate:g} Hz in any sound file is a "
                "guess: set --rate."
            )
        elif measured := self._wrong_sample_rate(stats):
            warnings.append(
                f"The stream's real sample rate is about {measured} Hz, not {self.sample_rate:g}, "
                "so there are no rates. Start again with the right --rate, or with none."
            )
        elif heart and stats["time_s"] - heart["time_s"] > LAGGING_AFTER_S + self.latency_s:
            warnings.append("The analysis has fallen behind the stream: the rates are old.")
        if "sender" in stats and stats["foreign"] > SEVERAL_PACKETS and not self.sender_was_chosen:
            warnings.append(
                f"Another sender is ignored; this is {stats.get('name', stats['sender'])}. "
                "Choose one with --sender."
            )
        return warnings


def for_display(status: Status) -> Status:
    """A person may take in the number and miss the warning, so a doubtful rate is not shown."""
    if not status["wrong_sample_rate_hz"] or status["state"] != "live":
        return status
    withheld = {**status, "reason": WRONG_RATE}
    for reading in found_in(status):
        withheld |= _entries(reading, {}, WRONG_RATE)
    return withheld


def _entries(reading: Reading, message: Message, excuse: str) -> Status:
    entries = {reading.figure: _rounded(reading, message)}
    if reading.is_word:
        entries[f"{reading.kind}_reason"] = message.get("reason") if message else excuse
    for key, digits, heading in reading.details:
        value = message.get(key)
        entries[heading] = round(value, digits) if isinstance(value, float) else value
    return entries


def _rounded(reading: Reading, message: Message) -> float | str | None:
    value = reading.value_in(message)
    return round(value, max(reading.digits, 1)) if isinstance(value, float) else value
