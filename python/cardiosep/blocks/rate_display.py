"""The rates in a Qt window. Stock widgets can show only numbers, and so 0 for none."""

import textwrap
import time
from typing import Any

from .. import native
from ..common.constants import NOTICE
from ..engine.readings import EACH_SECOND, LEAD, Reading, formatted
from ..parameters.declaration import Parameter

TITLE, STALE = DECLARED = (
    Parameter("title", "Title", str, "", "shown above the rates"),
    Parameter(
        "stale_s",
        "Stale after",
        float,
        4,
        "a rate is no longer shown once none has come for this long. Raise it for a method that "
        "answers in batches",
        "s",
        (1, 3600),
    ),
)
REFRESH_MS = 100
NOTE_COLUMNS = 56  # Qt's own wrapping leaves a label too low for its lines
LEAD_POINTS, OTHER_POINTS = 28, 16


class rate_display(native.message_queue):
    """Shows the messages on "in": each rate, or why there is none. `qwidget()` is its widget."""

    declared = DECLARED

    def __init__(self, title: str = TITLE.default, stale_s: float = STALE.default) -> None:
        native.message_queue.__init__(self)
        self._title, self._stale_s = title, STALE.checked(stale_s)
        self._latest: dict[str, tuple[dict[str, Any], float]] = {}
        self._widget: Any = None
        self._made_s = time.monotonic()

    def lines(self) -> dict[str, tuple[str, str]]:
        """By kind: what is shown now, and the note under it."""
        for message in self.take():
            if isinstance(message, dict) and "kind" in message:
                self._latest[message["kind"]] = message, time.monotonic()
        shown = [each for each in EACH_SECOND if each.kind in self._latest] or [LEAD]
        return {reading.kind: self._line(reading) for reading in shown}

    def qwidget(self) -> Any:
        if self._widget is None:
            self._widget = self._made_widget()
        return self._widget

    def _line(self, reading: Reading) -> tuple[str, str]:
        none = reading.lack
        if reading.kind not in self._latest:
            is_late = time.monotonic() - self._made_s > self._stale_s
            return (
                none,
                "still waiting: is there an error in the console?" if is_late else "waiting",
            )
        message, came_s = self._latest[reading.kind]
        has_ended = message.get("final")
        if not has_ended and time.monotonic() - came_s > self._stale_s:
            return none, "no new reading"
        if (value := reading.value_in(message)) is None:
            return none, message.get("reason", "")
        if reading.is_word:
            details = (message.get(key) for key, *_ in reading.details)
            words = [
                reading.phrase.format(value),
                *(each for each in details if isinstance(each, str)),
            ]
            note = "The stream has ended. " * bool(has_ended) + reading.notice
            return ": ".join(words).capitalize(), textwrap.fill(note, NOTE_COLUMNS)
        note = (
            "the stream has ended"
            if has_ended
            else f"confidence {message.get('confidence', 0):.2f}"
        )
        return f"{formatted(value, 0)} {reading.unit}", note

    def _made_widget(self) -> Any:
        from PyQt5 import QtCore, QtWidgets

        widget = QtWidgets.QWidget()
        column = QtWidgets.QVBoxLayout(widget)

        def add_label(text: str = "", points: int = 0) -> Any:
            label = QtWidgets.QLabel()
            label.setTextFormat(QtCore.Qt.PlainText)
            label.setAlignment(QtCore.Qt.AlignCenter)
            label.setStyleSheet(f"font-size: {points}pt; font-weight: bold" * bool(points))
            label.setText(text)
            column.addWidget(label)
            label.setVisible(bool(text))
            return label

        add_label(self._title)
        rows = {
            each.kind: (
                add_label(points=LEAD_POINTS if each is LEAD else OTHER_POINTS),
                add_label(),
            )
            for each in EACH_SECOND
        }
        widget.setToolTip(NOTICE)
        widget.setSizePolicy(QtWidgets.QSizePolicy.Preferred, QtWidgets.QSizePolicy.Maximum)

        def refresh() -> None:
            lines = self.lines()
            for kind, labels in rows.items():
                for label, text in zip(labels, lines.get(kind, ("", "")), strict=True):
                    label.setText(text)
                    label.setVisible(kind in lines)

        QtCore.QTimer(widget, timeout=refresh).start(REFRESH_MS)
        refresh()
        return widget
